"""The time of a forecast over that of its fit, and the memory of the largest ones."""

import functools
import timeit
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import RiskMetrics2006, ZeroMean
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

import sm_symmetry as ss
from sm_symmetry import simulation as sim

NOBS, MOST_VALUES = 300, 10**7


def fits(rng):
    levels = 500 + pd.Series(sim.ARMA(0.4)(NOBS, rng).cumsum())
    returns = sim.GARCH(0.1, 0.85)(1000, rng)
    seasonal = functools.partial(sm.tsa.SARIMAX, levels, order=(0, 1, 1))
    return {
        "ARIMA(1,1,1)": lambda: sm.tsa.ARIMA(levels, order=(1, 1, 1)).fit(),
        "SARIMAX, period 52": lambda: seasonal(seasonal_order=(0, 1, 1, 52)).fit(
            disp=0, maxiter=3
        ),
        "ETS(M,N,M), period 52": lambda: ETSModel(
            levels, "mul", seasonal="mul", seasonal_periods=52
        ).fit(disp=False),
        "GARCH(1,1)": lambda: arch_model(returns).fit(disp="off"),
        "FIGARCH": lambda: arch_model(returns, vol="FIGARCH").fit(disp="off"),
        "RiskMetrics2006": lambda: ZeroMean(returns, volatility=RiskMetrics2006()).fit(
            disp="off"
        ),
    }


def peak_megabytes(fitted, steps):
    tracemalloc.start()
    reps = min(MOST_VALUES // steps, 10**6)
    ss.forecast_interval(fitted, steps, inverse=np.positive, reps=reps, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def costs(rng):
    rows = []
    with warnings.catch_warnings(action="ignore"):
        for name, fit in fits(np.random.default_rng(rng)).items():
            fitted = fit()
            forecast = functools.partial(ss.forecast_interval, fitted, 12)
            own, other = (
                min(timeit.repeat(f, number=1, repeat=3)) for f in (forecast, fit)
            )
            peak = max(peak_megabytes(fitted, steps) for steps in (10, 3000))
            rows.append({"model": name, "time": own / other, "megabytes": peak})
    return pd.DataFrame(rows)
