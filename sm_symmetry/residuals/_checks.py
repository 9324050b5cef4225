"""Checks that residuals can stand for shocks."""

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtri

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.numerics._correlations import lag_correlations
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.series import MIN_NOBS

MOST_LAGS = 24  # two years of months
# The chance of a false warning: this much at lag 1, and as much at all the others.
_RISK = 0.002
# In a long sample, smaller correlations are detectable but do no harm.
HARMLESS_CORRELATION = 0.1
# Of the ranks' variance. The study "leftovers" in benchmarks/calibration measures it.
_HARMLESS_GROUP_SHARE = 0.05

_PERFECT = Remark(
    "perfect fit",
    "{model} is a perfect fit: {constant} of its {nobs} residuals are constant to "
    "within rounding, which leaves {varying} usable.",
    "Check that the dependent variable varies and is not among the regressors; for a "
    "flexible regressor, pass cv=.",
)
AUTOCORRELATED = Remark(
    "autocorrelated residuals",
    "The residuals are still autocorrelated ({correlation:.2f} at lag {lag}), so they "
    "are not the shocks and a p-value or a forecast may mislead.",
    "Add lags to the model.",
)
_POOLED = Remark(
    "pooled",
    "{model} pools groups of rows whose errors move together ({sign}), so its "
    "residuals are no single series of shocks.",
    "Fit each group's series by itself, and compare the fits with symmetry_table.",
)
_CLUSTERED_ERRORS = ("cluster", "hac-panel", "hac-groupsum", "nw-panel", "nw-groupsum")


def check_not_perfect(values: FloatArray, rounding: float, model_name: str) -> None:
    """Refuse residuals of which all, or all but a few, are rounding error."""
    middle = np.partition(values, values.size // 2)[values.size // 2]
    varying = int(np.count_nonzero(np.abs(values - middle) > rounding))
    if varying < min(MIN_NOBS, values.size // 2):
        reason = _PERFECT.of(model=model_name, nobs=values.size, varying=varying)
        raise refusal(InfeasibleTestError, reason.of(constant=values.size - varying))


def autocorrelation_warnings(values: FloatArray, ticks: np.ndarray) -> Remarks:
    """Warn of the strongest clear autocorrelation in residuals observed at `ticks`."""
    lags = np.arange(1, min(MOST_LAGS, values.size // 4) + 1)
    correlations, errors = lag_correlations(values, values, ticks, lags.tolist())
    critical = -ndtri(_RISK / 2 / np.where(lags == 1, 1, lags.size - 1))
    least = np.maximum(HARMLESS_CORRELATION, critical * errors)
    sizes = np.abs(correlations) * (np.abs(correlations) > least)
    if not sizes.any():
        return ()
    place = int(sizes.argmax())
    return (AUTOCORRELATED.of(correlation=float(correlations[place]), lag=place + 1),)


def check_not_clustered(cov_type: str, model_name: str) -> None:
    """Refuse a fit whose own standard errors say that its rows are a panel."""
    if cov_type.lower() in _CLUSTERED_ERRORS:
        sign = f"its cov_type is {cov_type!r}"
        raise refusal(ValueError, _POOLED.of(model=model_name, sign=sign))


def check_not_pooled(values: FloatArray, labels: pd.Index, model_name: str) -> None:
    """Refuse residuals that are alike wherever a level of their labels is."""
    ranks = pd.Series(rank_shares(values) - 0.5)
    for level in range(labels.nlevels):
        groups = ranks.groupby(labels.get_level_values(level).factorize()[0])
        share = np.sum(groups.transform("mean") ** 2) / np.sum(ranks**2)
        if explains(share, groups.ngroups - 1, values.size, _HARMLESS_GROUP_SHARE):
            sign = f"by level {labels.names[level] or level!r} of the index"
            raise refusal(ValueError, _POOLED.of(model=model_name, sign=sign))


def explains(share: float, count: int, nobs: int, harmless: float) -> bool:
    """Tell whether `count` regressors explain a share that matters, by an F test."""
    freedom = nobs - count - 1
    if not count or freedom < 1 or share - count / nobs < harmless:
        return False
    return bool(betainc(freedom / 2, count / 2, max(1 - share, 0)) < _RISK / 2)
