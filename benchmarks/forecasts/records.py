"""Backtest one step ahead on real records, in rolling windows."""

import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from arch.data import sp500, wti
from statsmodels.datasets import macrodata, sunspots

import sm_symmetry as ss


def autoregression(lags):
    return lambda y: sm.tsa.AutoReg(y, lags).fit()


def garch(y):
    return arch_model(y).fit(disp="off", show_warning=False)


def returns(prices):
    return 100 * np.log(prices.dropna()).diff()[1:]


def records(rng):
    macro, activity = macrodata.load().data, sunspots.load().data["SUNACTIVITY"]
    stocks, oil = returns(sp500.load()["Adj Close"]), returns(wti.load().iloc[:, 0])
    # The series, the model, the window and the distance between origins.
    designs = {
        "Sunspots, AR(9)": (activity, autoregression(9), 120, 1),
        "US unemployment, AR(2)": (macro["unemp"], autoregression(2), 90, 1),
        "US inflation, AR(3)": (macro["infl"][1:], autoregression(3), 90, 1),
        "S&P 500 returns, GARCH(1,1)": (stocks, garch, 1000, 2),
        "Oil returns, GARCH(1,1)": (oil, garch, 1000, 4),
    }
    rows = []
    for name, (series, fit, window, every) in designs.items():
        with warnings.catch_warnings(action="ignore"):
            results = ss.backtest_intervals(
                series.to_numpy(),
                lambda y, fit=fit, window=window: fit(y[-window:]),
                start=window,
                every=every,
                rng=rng,
            )
        ours, own = results.scores.loc["ours"], results.scores.loc["model"]
        rows.append(
            {
                "model": name,
                "forecasts": len(results.to_frame().dropna()),
                "ours, below": ours["below"],
                "ours, above": ours["above"],
                "own, below": own["below"],
                "own, above": own["above"],
                "ours, score": ours["score"] / own["score"],
            }
        )
    return pd.DataFrame(rows)
