"""
A forecasting pipeline
======================

Does a symmetrizing transform improve forecasts? A linear autoregression predicts five
real series one step ahead, in five expanding folds. Each transform is fitted on the
training rows only, to the lags and to the target.
"""

import warnings

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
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


def mean_absolute_errors(series, lags):
    # Short folds of persistent series draw warnings about the tests' accuracy. Here
    # the forecast errors are the judge.
    with warnings.catch_warnings(action="ignore", category=SymmetryWarning):
        return {
            label: np.abs(forecast_errors(transform, series, lags)).mean()
            for label, transform in TRANSFORMS.items()
        }


errors = pd.DataFrame({k: mean_absolute_errors(*v) for k, v in load_series().items()}).T
print(errors.round(3))

changes = 100 * (errors.drop(columns="none").div(errors["none"], axis=0) - 1)
_, ax = plt.subplots(figsize=(6, 3.2), layout="constrained")
changes.plot.barh(ax=ax, color=["0.7", "C0"], xlabel="Change in mean absolute error, %")
ax.axvline(0, color="0.2", linewidth=0.8)
plt.show()

# %%
# The decision
# ------------
# ``PowerTransformer`` changes every series, and ``SymmetrizingTransformer`` only those
# that it finds skewed. But asymmetry does not imply that a transform will help, so let
# cross-validation choose, and transform only for a clear gain.

for name, change in changes.iterrows():
    print(f"{name}: {change.idxmin() if change.min() < -2 else 'no transform'}")
