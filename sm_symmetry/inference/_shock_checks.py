"""Three quick checks of a model's shocks, each with a p-value from its limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remark, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._leverage import cluster_correlation
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._l_kurtosis import excess_l_kurtosis, peakedness
from sm_symmetry.numerics._ranks import rank_scores
from sm_symmetry.residuals._base import LAW_SCORES, ErrorLaw

# The defaults of checkresiduals in R's forecast package.
_USUAL_LAGS, _FEWEST_FREEDOM = 10, 3
# Quarters, days of the week, months and hours.
SEASONS = (4, 7, 12, 24)
# In standard errors, which chance reaches once in 1,000 samples.
_CLEAR_SEASON = 3.29
_TOO_SHORT = Remark(
    "too short for lags", "{nobs} shocks are too few to check {lags} lags."
)
_NO_LAW = Remark(
    "no law", "The model assumes no law of the shocks that can be checked."
)


class Limit(NamedTuple):
    estimate: float
    pvalue: float


def autocorrelations(
    values: FloatArray, lags: Sequence[int]
) -> tuple[FloatArray, FloatArray]:
    """Return those of the normal scores, and standard errors for changing variance."""
    scores = rank_scores(values)
    scores -= scores.mean()
    products = (scores[lag:] * scores[:-lag] for lag in lags)
    sums = np.array([(own.sum(), math.sqrt(own @ own)) for own in products])
    correlations, errors = sums.T / (scores @ scores)
    return correlations, errors


def autocorrelation(shocks: FloatArray, arma: int, lags: int = 0) -> tuple[Limit, int]:
    """Test the usual lags together, or else those up to `lags`; name the strongest.

    A missing season spills into the first lags, so a clear one beyond them is named.
    """
    usual = max(min(_USUAL_LAGS, shocks.size // 3), arma + _FEWEST_FREEDOM)
    if (lags := lags or usual) > shocks.size // 2:
        raise refusal(InfeasibleTestError, _TOO_SHORT.of(nobs=shocks.size, lags=lags))
    seasons = (season for season in SEASONS if lags < season <= shocks.size // 2)
    seen = [*range(1, lags + 1), *seasons]
    correlations, errors = autocorrelations(shocks, seen)
    scores = correlations / np.where(errors, errors, 1)
    pvalue = special.chdtrc(max(lags - arma, 1), scores[:lags] @ scores[:lags])
    strongest = int(np.abs(scores[:lags]).argmax())
    # The shorter season goes first, as twelve months recur at 24.
    clear = np.flatnonzero(scores > max(abs(scores[strongest]), _CLEAR_SEASON))
    strongest = clear[0] if clear.size else strongest
    return _limit(correlations[strongest], pvalue), seen[strongest]


def lags_wanted(shocks: FloatArray) -> int:
    """Return the order that BIC chooses for the normal scores."""
    scores = rank_scores(shocks)
    return ar.order_on_common_sample(scores, ar.cautious_max_order(scores.size), "bic")


def clusters(shocks: FloatArray) -> Limit:
    """Test whether a shock's size rises with the sizes before it."""
    correlation = cluster_correlation(shocks)
    return _limit(correlation, special.ndtr(-math.sqrt(shocks.size) * correlation))


def tails(shocks: FloatArray, law: ErrorLaw) -> Limit:
    """Test whether the shocks' normal scores under `law` have too much L-kurtosis."""
    if law.scores is not None:
        shocks = law.scores
    elif law.name != "normal":
        if law.quantiles is None:
            raise refusal(InfeasibleTestError, _NO_LAW)
        shocks = np.interp(shocks, law.quantiles, LAW_SCORES)
    ordered = np.sort(shocks)
    return _limit(excess_l_kurtosis(ordered), special.ndtr(-peakedness(ordered)))


def _limit(estimate: float, pvalue: float) -> Limit:
    return Limit(float(estimate), float(max(pvalue, np.finfo(float).tiny)))
