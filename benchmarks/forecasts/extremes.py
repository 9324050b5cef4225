"""The furthest bounds that a sample is allowed, and the test of bunched misses."""

import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats

import sm_symmetry as ss
from sm_symmetry.forecasting._coverage import coverage_tests

LAWS = {"normal": stats.norm(), "t(4)": stats.t(4), "gamma(2)": stats.gamma(2)}


def far_tails(rng, samples=400):
    """Measure a fitted mean's bounds, from the fewest values that may have them."""
    rng, rows = np.random.default_rng(rng), []
    for alpha, nobs in {0.05: 10, 0.01: 99, 0.002: 499}.items():
        row = {"alpha": alpha, "shocks": nobs}
        for name, law in LAWS.items():
            missed = []
            for _ in range(samples):
                fitted = sm.tsa.AutoReg(law.rvs(nobs, random_state=rng), 0).fit()
                with warnings.catch_warnings(action="ignore"):
                    bounds = ss.forecast_interval(fitted, 1, alpha, rng=rng).iloc[0]
                missed.append(law.cdf(bounds["lower"]) + law.sf(bounds["upper"]))
            row[name] = np.mean(missed)
        rows.append(row)
    return pd.DataFrame(rows)


def bunching(rng, samples=2000, alpha=0.01):
    """Rejections of a bound that is missed at random, or mostly in one spell."""
    rng, rows = np.random.default_rng(rng), []
    for origins in (250, 1000, 2500):
        in_spell = np.arange(origins) < origins // 20
        chances = {
            "at random": alpha,
            "in a spell": np.where(in_spell, 14, 0.3) * alpha,
        }
        row = {"origins": origins}
        for name, chance in chances.items():
            records = rng.random((samples, origins)) < chance
            tests = pd.DataFrame(coverage_tests(1.0 * own, alpha) for own in records)
            for test in ("bunching", "independence"):
                row[f"{name}, {test}"] = np.mean(tests[f"{test}_pvalue"] <= 0.05)
        rows.append(row)
    return pd.DataFrame(rows)
