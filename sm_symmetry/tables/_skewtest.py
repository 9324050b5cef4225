"""The default test, with the arguments and the shapes of SciPy's ``skewtest``."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice, check_flag, rule
from sm_symmetry._remarks import Remark, Remarks, as_template, grouped, reason_of
from sm_symmetry._typing import RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._engine import map_columns
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.results._figures import row_name, some_of

_ALTERNATIVES = {"two-sided": "two-sided", "greater": "right", "less": "left"}
_NAN_POLICIES = ("propagate", "omit", "raise")
_NAMES_SHOWN = 5


class SkewtestResult(NamedTuple):
    """The result of `~sm_symmetry.skewtest`.

    Attributes
    ----------
    statistic : float or ndarray
        The triples statistic, which is positive for a longer right tail.
    pvalue : float or ndarray
        Its p-value.
    """

    statistic: Any
    pvalue: Any


def skewtest(
    a: object,
    axis: int | Sequence[int] | None = 0,
    nan_policy: str = "propagate",
    alternative: str = "two-sided",
    *,
    keepdims: bool = False,
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
) -> SkewtestResult:
    """Test time series for skew, in place of `scipy.stats.skewtest`.

    The null hypothesis is that the distribution of each slice along `axis` is
    symmetric. Each gets the result of ``SymmetryTest(slice).fit(reps, rng=rng)``, which
    allows for autocorrelation and heavy tails.

    Parameters
    ----------
    a : array_like
        The data. Each slice is a stationary series of at least 10 values.
    axis : int, tuple of int or None, default 0
        The axis along which time runs. None takes all values as one series.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        A slice that holds NaN gives NaN, is tested without those values, or raises
        ``ValueError``. Masked values are always left out.
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
        ``"greater"`` is a longer right tail.
    keepdims : bool, default False
        Whether to keep `axis` in the results, with length one.
    reps, rng
        As in `SymmetryTest.fit`.
    n_jobs : int, optional
        The number of joblib workers among which the slices are shared.

    Returns
    -------
    SkewtestResult
        A named tuple ``(statistic, pvalue)`` of numbers or arrays, in SciPy's shapes.

    Warns
    -----
    SymmetryWarning
        Once for the call, if a result may mislead, or a slice cannot be tested and so
        gives NaN.

    See Also
    --------
    SymmetryTest : For the size of the skew, a summary and a plot.
    symmetry_table : For p-values that are adjusted for each other.

    Notes
    -----
    Unlike SciPy's, the statistic is not a z-score, and the p-value is simulated: it is
    never below ``1 / (reps + 1)``, and repeats only if `rng` is given. A slice with a
    trend has a p-value of 1.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import skewtest
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> skewtest([waits, -waits], axis=1, alternative="greater", rng=0).pvalue
    array([0.001, 1.   ])
    """
    nan_policy = check_choice("nan_policy", nan_policy, _NAN_POLICIES)
    side = _ALTERNATIVES[check_choice("alternative", alternative, _ALTERNATIVES)]
    run = Run.checked(reps, rng, n_jobs, "auto")
    names, slices, shape = _slices(a, axis, check_flag("keepdims", keepdims))
    if nan_policy == "raise" and any(map(_has_nan, slices)):
        raise ValueError(
            "The input contains nan values. Fill them, or pass nan_policy='omit'."
        )
    tested = map_columns(partial(_test, side, nan_policy == "omit"), slices, run)
    emit(_one_warning(names, [warnings for _, warnings in tested]))
    figures = np.reshape([own for own, _ in tested], (*shape, 2))
    return SkewtestResult(figures[..., 0][()], figures[..., 1][()])


def _slices(
    a: Any, axis: Any, keepdims: bool
) -> tuple[list[Any], list[Any], tuple[int, ...]]:
    """Return the name and the values of each slice, and the shape of the results."""
    array = np.atleast_1d(np.asanyarray(a))
    array = array.A if isinstance(array, np.matrix) else array
    axes = np.arange(array.ndim) if axis is None else np.atleast_1d(axis)
    if axes.dtype.kind not in "iu":
        raise TypeError(rule("axis", "an integer, a tuple of integers or None", axis))
    # This raises NumPy's own error for an axis that is repeated or out of range.
    moved = np.moveaxis(array, axes.tolist(), range(-axes.size, 0))
    shape, axes = moved.shape[: -axes.size], axes % array.ndim
    names: list[Any] = list(np.ndindex(shape))
    slices = list(moved.reshape(len(names), math.prod(moved.shape[-axes.size :])))
    # Labels put the rows in time order, as they do for a single test.
    if isinstance(a, pd.DataFrame) and axes.size == 1:
        columns = list((a.T if axes[0] else a).items())
        names, slices = [name for name, _ in columns], [own for _, own in columns]
    elif np.ndim(a) == 1:
        slices = [a]
    if keepdims:
        shape = tuple(1 if k in axes else n for k, n in enumerate(array.shape))
    return names, slices, shape


def _has_nan(values: Any) -> bool:
    return bool(pd.isna(np.ma.compressed(np.asanyarray(values))).any())


def _test(
    side: str, omits_nan: bool, values: Any, run: Run
) -> tuple[tuple[float, float], Remarks]:
    if not omits_nan and _has_nan(values):
        return (math.nan, math.nan), ()
    try:
        results = SymmetryTest(values, alternative=side, missing="drop")._fit(run)
    except (TypeError, ValueError) as error:
        # The remedy may be an argument that only the full test has.
        reason = reason_of(error)
        found = f"Not tested, so the result is NaN. {reason.found}"
        advice = "SymmetryTest(series) names the remedy."
        return (math.nan, math.nan), (replace(reason, found=found, advice=advice),)
    return (results.statistic, results.pvalue), results._warnings


def _one_warning(names: Sequence[Any], warnings: Sequence[Remarks]) -> Remarks:
    """Join all warnings, each kind after the names of the slices that it concerns."""
    pairs = zip(map(row_name, names), warnings, strict=True)
    groups = grouped((name, one) for name, own in pairs for one in own if one.is_raised)
    text = " ".join(
        remark.about(f"At {some_of(own, _NAMES_SHOWN)}" * (len(names) > 1)).text
        for remark, own in groups
    )
    return (Remark("slices", as_template(text)),) if text else ()
