"""The check of the shocks' tails against those of the model's distribution."""

import numpy as np
from scipy import special

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, ModelCase
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.diagnosis.checks._clusters import clusters_in
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.models._advice import Advice, for_arch
from sm_symmetry.models.conditional._plot import draw_tails
from sm_symmetry.numerics._ranks import excess_l_kurtosis, peakedness
from sm_symmetry.residuals._base import NORMAL_SCORES
from sm_symmetry.series._conversion import locate
from sm_symmetry.series._labels import end_labels

_NO_DISTRIBUTION = (
    "The model assumes no distribution of the shocks that can be checked."
)
# In standard deviations of the bulk, as for the wild sieve's lone outliers.
_HUGE = 6.0
_APART = 1.5  # times the largest of the rest
# Through the model's lags, an additive outlier also disturbs the next residuals.
_ROWS_AFTER = 2
_MOST_DUMMIES = 3


def _ask(case: ModelCase) -> Answer:
    distribution = case.innovations.distribution
    if distribution.scores is not None:
        scores = distribution.scores
    elif distribution.name == "normal":
        scores = case.shocks
    elif distribution.quantiles is None:
        return Answer(reason=_NO_DISTRIBUTION, applies=False)
    else:  # the distribution describes the shocks as the model scaled them
        scaled = case.model.equation.values[case.model.rows]
        scores = np.interp(scaled, distribution.quantiles, NORMAL_SCORES)
    meaning = f"heavier tails than the {distribution.name}"
    return Answer("", *_test(scores), meaning, _advice(case))


def _test(scores: FloatArray) -> tuple[float, float]:
    """Return the excess L-kurtosis of normal scores, and its p-value."""
    ordered = np.sort(scores)
    return float(excess_l_kurtosis(ordered)), float(special.ndtr(-peakedness(ordered)))


def _advice(case: ModelCase) -> Advice | None:
    if case.terms.family == "arch":
        words = "Give the shocks a t distribution"
        step = for_arch(case.terms, "distribution", words, dist="t")
        return None if case.innovations.distribution.name in ("t", "skew-t") else step
    if case.terms.can_forecast:
        return None
    words = "Look for outliers and give them dummies, or use a robust estimator."
    return Advice("robust", words)


def dummies_for(case: ModelCase) -> Advice | None:
    """Advise dummies if a few huge shocks explain both the tails and the clusters."""
    shocks, index = case.shocks, case.innovations.series.index
    distances = np.abs(shocks - np.median(shocks))
    huge = np.flatnonzero(distances > _HUGE * np.quantile(distances, 0.8) / 1.28)
    starts = huge[np.diff(huge, prepend=-np.inf) > _ROWS_AFTER]
    if not 0 < starts.size <= _MOST_DUMMIES or case.terms.has_dummies:
        return None
    disturbed = (huge[:, np.newaxis] + np.arange(_ROWS_AFTER + 1)).clip(
        max=shocks.size - 1
    )
    rest = np.delete(shocks, disturbed.ravel())
    # The largest value of a heavy tail is no outlier, unless it stands apart.
    if distances[starts].min() < _APART * np.delete(distances, disturbed.ravel()).max():
        return None
    if not np.ptp(rest) or min(_test(rest)[1], clusters_in(rest)[1]) <= LEVEL / 5:
        return None
    rows = case.model.rows[starts]
    names = [
        locate(None, row) if index is None else end_labels(index[[k]])[0]
        for k, row in zip(starts, rows, strict=True)
    ]
    words = "Give the huge shock at {dates} a dummy among the regressors and refit."
    if case.terms.family == "smoothing":  # which takes no regressors
        words = "Replace the outlier at {dates} by its neighbours' mean, and refit."
    return Advice("dummies", words).of(dates=" and at ".join(names), rows=rows.tolist())


def _draw(axes: Axes, view: DiagnosisView) -> None:
    skew = view.tests["skew"]
    draw_tails(axes, skew.leading, skew.source.distribution)


TAILS = Check("tails", "excess L-kurtosis", _ask, _draw)
