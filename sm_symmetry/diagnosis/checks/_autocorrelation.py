"""The check of what is left to predict in the shocks."""

import math

import numpy as np
from scipy import special

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, ModelCase
from sm_symmetry.diagnosis._plot import draw_correlations
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.diagnosis.checks._lags import DIFFERENCE, for_autocorrelation
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.models._advice import Advice
from sm_symmetry.numerics._correlations import lag_correlations
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.residuals._checks import MOST_LAGS
from sm_symmetry.seasons._cycles import calendar_lengths

# Tested together; the default of checkresiduals in R's forecast package.
_TOGETHER = 10
_OF_OTHERS = 4  # the lags of each other equation
_CLIPPED = 0.01  # of each tail, or one gross outlier would hide every correlation


def _ask(case: ModelCase) -> Answer:
    shocks, ticks = _clipped(case.shocks), case.innovations.timeline.ticks
    nobs, own = shocks.size, case.terms.leading_lags
    # The fit has used up the model's own lags, so those tested together come after.
    together = np.arange(own + 1, min(own + min(_TOGETHER, nobs // 3), nobs // 2) + 1)
    if not together.size:
        return Answer(reason=f"{nobs} shocks are too few to check beyond lag {own}.")
    seasons = seasonal_lags(case)
    lags = np.arange(1, max(min(MOST_LAGS, nobs // 4), together[-1]) + 1)
    lags = np.union1d(lags, [lag + k for lag in seasons for k in (-1, 0, 1)]).astype(
        int
    )
    correlations, errors = lag_correlations(shocks, shocks, ticks, lags.tolist())
    # Fitted seasonal means alone give a correlation of minus lag / nobs.
    excess = np.maximum(correlations, np.minimum(correlations + lags / nobs, 0))
    # Parameters from another sample, as after apply(), add an error of their own.
    scores = excess / errors / np.where(lags <= own, math.sqrt(2), 1)

    pvalues = [special.chdtrc(together.size, np.sum(scores[together - 1] ** 2))]
    pvalues.append(_of_largest(scores))
    if seasons:
        pvalues.append(_of_largest(scores[np.isin(lags, seasons)]))
    parts = len(pvalues) + bool(case.model.others)
    place = _to_name(lags, correlations, scores, seasons)
    lag, estimate = int(lags[place]), float(correlations[place])
    pvalue = min(parts * float(min(pvalues)), 1.0)
    if case.model.others:
        across = _across_equations(case, shocks, together[:_OF_OTHERS].tolist(), parts)
        if across.pvalue < pvalue:
            return across
    if has_trend(case.shocks) and pvalue <= LEVEL:
        meaning = "the residuals wander like a trend"
        return Answer("", float(correlations[0]), pvalue, meaning, DIFFERENCE, lag=1)
    advice = for_autocorrelation(case, lag, estimate, seasons) if pvalue < 0.5 else None
    meaning = f"autocorrelation at lag {lag}"
    if advice and (season := advice.values.get("season")) in seasons:
        # A weekly season also shows at lag 260, but the advice is about the week.
        lag, estimate = season, float(correlations[lags.searchsorted(season)])
        meaning = f"a {advice.values['name']} season, at lag {lag}"
    return Answer("", estimate, pvalue, meaning, advice, lag=lag)


def seasonal_lags(case: ModelCase) -> list[int]:
    """Return the lengths of the seasons that the user, the dates or the model name."""
    timeline, periods = case.innovations.timeline, case.periods
    if periods is None:
        by_dates = calendar_lengths(timeline) if timeline.is_regular else []
        periods = (*map(timeline.lag_of, by_dates), case.terms.season)
    return sorted({round(p) for p in periods if 2 <= p <= timeline.ticks[-1] / 2})


def _clipped(shocks: FloatArray) -> FloatArray:
    ordered, count = np.sort(shocks), math.ceil(_CLIPPED * shocks.size)
    return np.clip(shocks, ordered[count], ordered[-1 - count])


def _of_largest(scores: FloatArray) -> float:
    return float(2 * scores.size * special.ndtr(-np.abs(scores).max()))


def _to_name(
    lags: np.ndarray, correlations: FloatArray, scores: FloatArray, seasons: list[int]
) -> int:
    """Return the place of the strongest lag, or of a season that stands out.

    A missing season spills into the first lags, and recurs at its multiples.
    """
    strongest = int(np.abs(scores).argmax())
    for place in lags.searchsorted(seasons):
        is_peak = np.abs(correlations[place - 1 : place + 2]).argmax() == 1
        if is_peak and abs(scores[place]) > max(0.75 * abs(scores[strongest]), 2.5):
            return int(place)
    return strongest


def _across_equations(
    case: ModelCase, shocks: FloatArray, lags: list[int], parts: int
) -> Answer:
    """Look for the earlier shocks of another equation in this one's."""
    others, ticks = case.model.others, case.innovations.timeline.ticks
    figures = np.array(
        [
            lag_correlations(shocks, _clipped(own), ticks, lags)
            for own in others.values()
        ]
    )
    scores = figures[:, 0] / figures[:, 1]
    other, place = np.unravel_index(np.abs(scores).argmax(), scores.shape)
    meaning = f"follows {list(others)[other]} at lag {lags[place]}"
    advice = Advice("order", "Raise the order of the model to {order}, and refit.")
    pvalue = min(parts * _of_largest(scores), 1.0)
    estimate = float(figures[other, 0, place])
    return Answer("", estimate, pvalue, meaning, advice.of(order=lags[place]))


def _draw(axes: Axes, view: DiagnosisView) -> None:
    lag = max(own.lag for own in view.answers.each)
    draw_correlations(axes, view, _clipped(view.series.values), "shocks", lag)


AUTOCORRELATION = Check("autocorrelation", "correlations", _ask, _draw)
