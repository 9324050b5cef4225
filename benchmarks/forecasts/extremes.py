"""The furthest bounds that a sample is allowed, and a backtest's verdicts."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats

import sm_symmetry as ss
from sm_symmetry.forecasting._origins import TAILS

DISTRIBUTIONS = {"normal": stats.norm(), "t(4)": stats.t(4), "gamma(2)": stats.gamma(2)}


def far_tails(rng, samples=400):
    """Measure a fitted mean's bounds, from the fewest values that may have them."""
    rng, rows = np.random.default_rng(rng), []
    for alpha, nobs in {0.05: 10, 0.01: 99, 0.002: 499}.items():
        row = {"alpha": alpha, "shocks": nobs}
        for name, distribution in DISTRIBUTIONS.items():
            missed = []
            for _ in range(samples):
                fitted = sm.tsa.AutoReg(
                    distribution.rvs(nobs, random_state=rng), 0
                ).fit()
                with warnings.catch_warnings(action="ignore"):
                    bounds = ss.forecast_interval(fitted, 1, alpha, rng=rng).iloc[0]
                missed.append(
                    distribution.cdf(bounds["lower"]) + distribution.sf(bounds["upper"])
                )
            row[name] = np.mean(missed)
        rows.append(row)
    return pd.DataFrame(rows)


def record_of(below, above, alpha, tail):
    """Return a one-step backtest in which both intervals have these misses."""
    count = below.size
    return ss.BacktestResults(
        alpha=alpha,
        tail=tail,
        _labels=pd.RangeIndex(count),
        _origins=np.arange(count),
        _steps=np.ones(count, int),
        _values=np.column_stack(
            [2.0 * above - 2 * below, np.tile([-1, 1], (count, 2))]
        ),
    )


def verdicts(rng, samples=500):
    """How often right bounds fail, and those missed too often or in one stretch."""
    rng, rows = np.random.default_rng(rng), []
    designs = {"95% interval": (0.05, "both"), "1% value at risk": (0.01, "lower")}
    for (name, (alpha, tail)), origins in product(designs.items(), (250, 1000)):
        is_early = np.arange(origins) < origins // 20
        factors = {"right": 1, "twice": 2, "bunched": np.where(is_early, 14, 0.3)}
        row = {"bounds": name, "origins": origins}
        for kind, factor in factors.items():
            low, high = (alpha * factor * share for share in TAILS[tail])
            pvalues = [
                record_of(own < low, 1 - own < high, alpha, tail)
                .tests["pvalue"]
                .iloc[0]
                for own in rng.random((samples, origins))
            ]
            row[kind] = np.mean(np.array(pvalues) <= 0.05)
        rows.append(row)
    return pd.DataFrame(rows)
