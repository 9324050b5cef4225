"""The test of a series' own distribution."""

from collections.abc import Sequence

from sm_symmetry._arguments import check_number
from sm_symmetry._typing import SeriesLike
from sm_symmetry.inference._diagnostics import diagnosed, screened
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import OF_SERIES, with_disputes
from sm_symmetry.inference._source import Source
from sm_symmetry.models._base import Model
from sm_symmetry.models.marginal._results import SymmetryResults
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.series import clean_series
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike, resolve_statistic


class SymmetryTest(Model[SymmetryResults]):
    r"""Test whether the distribution of a time series is symmetric.

    The null hypothesis is that, for some centre :math:`c`,

    .. math:: X_t - c \overset{d}{=} c - X_t.

    The p-value compares a statistic with its values on artificial series that are
    symmetric but share the data's dependence.

    Parameters
    ----------
    endog : array_like
        A stationary series of at least 10 values. It is copied, never modified.
    statistic : str, statistic object or callable, optional
        A name such as ``"skewness"`` or ``"S11"``, an object from
        `sm_symmetry.statistics`, or a function from a sample to a number. A function
        is first tried on made-up samples, to learn its value under symmetry and which
        way it points; `~sm_symmetry.statistics.Custom` declares these instead. The
        default is ``"triples"``, or ``"signed_rank"`` when `center` is given.
    method : str, scheme object or callable, default "wild_sieve"
        ``"wild_sieve"``, ``"sieve"``, ``"stationary"``, ``"phase"``, ``"sign_flip"``,
        ``"asymptotic"``, or an object from `sm_symmetry.resampling`. Or your own
        ``function(values, rng)``, which gets the clean series and a NumPy generator
        and returns one symmetric replicate (about `center`, if that is given).
    center : float, optional
        A known centre, such as 0 for paired differences or forecast errors.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        ``"right"`` is a longer right tail, whatever the statistic's own sign. With
        `center`, it means that the data lie to the right of that point.
    missing : {"raise", "drop", "none"}, default "raise"
        What to do about NaN inside the series; at the ends it is always trimmed. A
        value like a code for missing data, such as -99.99, is refused unless
        ``"none"`` says that nothing is missing.
    studentize : bool, default False
        Divide the index by its own long-run standard error, in the data and in each
        replicate. This costs a little power.

    See Also
    --------
    ConditionalSymmetryTest : For the shocks of a fitted model.
    ReversibilityTest : For the shape of rises and falls.
    symmetry_table : For many series or statistics.

    Notes
    -----
    A trend or unit root makes the question meaningless: the p-value is then 1, and
    ``fit`` warns. Persistent regimes make most tests reject too often. The default asks
    that stretches of the series agree (see `~sm_symmetry.resampling.WildSieve`), and if
    that changes the verdict, it says that the sample cannot tell.

    Triples follows the bulk of the data. If L-skewness, which follows the large values,
    disagrees, the verdict describes both and ``fit`` warns.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> import numpy as np
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import SymmetryTest
    >>> growth = np.log(macrodata.load().data["realgdp"]).diff()
    >>> results = SymmetryTest(growth).fit(rng=0)
    >>> results.pvalue
    0.894
    >>> results.params.round(3).to_dict()
    {'Triples index': -0.002}
    """

    _results_class = SymmetryResults

    def __init__(
        self,
        endog: SeriesLike,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "wild_sieve",
        *,
        center: float | None = None,
        alternative: str = "two-sided",
        missing: str = "raise",
        studentize: bool = False,
    ) -> None:
        center = None if center is None else check_number("center", center)
        series = clean_series(endog, missing)
        chosen = resolve_statistic(statistic, center is not None, studentize)
        hypothesis = Hypothesis(resolve_scheme(method), center, alternative)
        super().__init__(Source(series, chosen, hypothesis))

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        series = self._source.series
        outcomes = run_tests(series, statistics, self._source.hypothesis, run)
        outcomes = diagnosed(outcomes, screened(series.values, tested=outcomes[0]))
        return [with_disputes([outcome], OF_SERIES)[0] for outcome in outcomes]
