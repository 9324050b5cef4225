"""Forecast real series with and without a power transform, and compare the errors.

A linear autoregression predicts one step ahead in five expanding folds. Each transform
is fitted on the training rows only, to the lags and to the target.
"""

import warnings

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, PowerTransformer
from statsmodels.datasets import elnino, macrodata, sunspots

from sm_symmetry import SymmetryWarning
from sm_symmetry.preprocessing import SymmetrizingTransformer

TRANSFORMS = {
    "none": FunctionTransformer(),
    "PowerTransformer": PowerTransformer(),
    "Symmetrizing": SymmetrizingTransformer(reps=299, random_state=0),
}


def load_series():
    """Return each series with its number of lags."""
    macro = macrodata.load().data
    sea = elnino.load().data.drop(columns="YEAR").to_numpy().ravel()
    return {
        "sunspots": (sunspots.load().data["SUNACTIVITY"].to_numpy(), 9),
        "sea temperature": (sea, 13),
        "inflation": (macro["infl"].to_numpy()[1:], 4),
        "unemployment": (macro["unemp"].to_numpy(), 4),
        "GDP growth": (400 * np.diff(np.log(macro["realgdp"])), 4),
    }


def forecast_errors(transform, series, lags):
    """Return the out-of-sample errors of all folds."""
    rows = np.lib.stride_tricks.sliding_window_view(series, lags + 1)
    X, y = rows[:, :-1], rows[:, -1]
    model = TransformedTargetRegressor(
        make_pipeline(clone(transform), LinearRegression()), transformer=transform
    )
    return np.concatenate(
        [
            y[test] - model.fit(X[train], y[train]).predict(X[test])
            for train, test in TimeSeriesSplit(5).split(X)
        ]
    )


def main():
    scores = {}
    for name, (series, lags) in load_series().items():
        scores[name] = {}
        for label, transform in TRANSFORMS.items():
            # Short folds of persistent series draw warnings about the tests' accuracy.
            # Here the forecast errors are the judge.
            with warnings.catch_warnings(action="ignore", category=SymmetryWarning):
                errors = forecast_errors(transform, series, lags)
            scores[name]["MAE", label] = np.abs(errors).mean()
            scores[name]["RMSE", label] = np.sqrt((errors**2).mean())
    table = pd.DataFrame(scores).T
    for measure in ("MAE", "RMSE"):
        print(f"{measure}\n{table[measure].round(3).to_string()}\n")


if __name__ == "__main__":
    main()
