"""The test for a change in skew at an unknown date."""

from collections.abc import Hashable

import numpy as np

from sm_symmetry._arguments import check_number
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._diagnostics import TREND
from sm_symmetry.inference._outcome import Hypothesis, resampled_outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Specification
from sm_symmetry.models._samples import read_sample
from sm_symmetry.models.breaks._results import SkewnessBreakResults
from sm_symmetry.models.breaks._scan import BreakSource, LargestShift, Scan
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.resampling._permutation import Permutation
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._batch import Batch

_FEWEST_STRETCHES = 6


class SkewnessBreakTest(Specification[SkewnessBreakResults]):
    r"""Test whether the skew changed at a date that is not known, and find that date.

    The series is cut into :math:`m` stretches of about :math:`\sqrt{n}` values, and
    :math:`a_j` is the triples index of each. The null hypothesis is that these are
    exchangeable, as they are if the skew is constant. The statistic is

    .. math:: \max_k \frac{\bigl|\sum_{j \le k} (a_j - \bar a)\bigr|}
        {s \sqrt{k (m - k) / m}},

    where :math:`s` is their standard deviation. Permuting the stretches gives its
    p-value, which so allows for the search. Each stretch has its own centre and scale,
    so the mean and the spread may break too.

    Parameters
    ----------
    endog : array_like or fitted model
        A series of at least 60 values without a trend, or a model whose shocks are to
        be tested. A date index is put in time order.
    trim : float, default 0.15
        The share at each end in which no break is sought, above 0 and below 0.5.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.
    equation : hashable or int, optional
        The equation to read from a multivariate model.

    See Also
    --------
    SymmetryComparison : For a date that was chosen beforehand, with more power.
    SkewnessRegression : For skew that follows a state or the season.

    Notes
    -----
    The date is known only to within a stretch or more. Below 80 values the stretches
    have too few orders to reject at 5%. The test can miss a change that is later
    undone. Persistence dilutes skew, so test the shocks of a persistent series; a
    change in persistence is a change in the series' own skew.

    References
    ----------
    The search is that of Andrews, D. W. K. (1993). Tests for parameter instability and
    structural change with unknown change point. *Econometrica* 61, 821-856.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SkewnessBreakTest
    >>> waits = np.random.default_rng(0).exponential(size=400) - 1
    >>> results = SkewnessBreakTest(np.r_[waits[:240], -waits[240:]]).fit(rng=0)
    >>> results.pvalue, results.date
    (0.001, 240)
    >>> results.params.round(1)
    array([ 0.1, -0.1])
    """

    _source: BreakSource

    def __init__(
        self,
        endog: object,
        *,
        trim: float = 0.15,
        missing: str = "raise",
        equation: Hashable = None,
    ) -> None:
        trim = check_number("trim", trim, 0, 0.5)
        sample = read_sample(endog, "endog", missing, equation, directed=True)
        if (nobs := sample.series.nobs) < (needed := _FEWEST_STRETCHES * MIN_NOBS):
            raise InfeasibleTestError(
                f"endog has {nobs} usable values, and a search for a break needs "
                f"{needed}: {_FEWEST_STRETCHES} stretches of {MIN_NOBS}. Supply more, "
                "or compare the two sides of a known date with SymmetryComparison."
            )
        if _trends_between_breaks(Batch.of(sample.series.values).values[0]):
            raise InfeasibleTestError(f"{TREND.text} Or pass a fitted model as endog.")
        self._source = BreakSource(
            sample.series,
            LargestShift(),
            Hypothesis(Permutation()),
            index_name=LargestShift._facts.index,
            model_name=sample.model_name,
            trim=trim,
            rows=sample.rows,
        )

    def _fit(self, run: Run) -> SkewnessBreakResults:
        source = self._source
        observed = Batch.of(source.series.values)
        scan = Scan.of(observed, source.trim)
        outcome = resampled_outcome(
            source.series,
            source.hypothesis,
            source.statistic,
            run,
            scan.test(observed, run),
            scan.levels[0],
        )
        return SkewnessBreakResults(self, [outcome], _scan=scan)

    def __repr__(self) -> str:
        nobs = self._source.series.nobs
        return f"<SkewnessBreakTest of {self.endog_names!r}: nobs = {nobs}>"


def _trends_between_breaks(values: FloatArray, cuts: int = 2) -> bool:
    """Tell a trend from a few breaks in the mean, which look like one as a whole.

    They are breaks if a step fits better than a line, and leaves no trend on either
    side. Each side may be cut once more.
    """
    nobs = values.size
    if nobs < MIN_NOBS or not np.ptp(values) or not has_trend(values):
        return False
    ranks, before = rank_shares(values) - 0.5, np.arange(1, nobs)
    by_step = ranks.cumsum()[:-1] ** 2 * nobs / (before * (nobs - before))
    time = np.arange(nobs) - (nobs - 1) / 2
    if not cuts or by_step.max() <= np.sum(time * ranks) ** 2 / np.sum(time**2):
        return True
    sides = np.split(values, [by_step.argmax() + 1])
    return any(_trends_between_breaks(side, cuts - 1) for side in sides)
