"""
My series is skewed: now what?
==============================

Sunspot numbers are skewed, and so are the shocks of a model of them. Transform the
series, refit, and forecast in the original units.
"""

import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import sunspots
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import diagnose, forecast_distribution
from sm_symmetry.preprocessing import SymmetrizingTransformer

activity = sunspots.load().data[["SUNACTIVITY"]]
activity.index = pd.period_range("1700", periods=len(activity), freq="Y")
print(diagnose(AutoReg(activity, lags=9).fit(), rng=0).summary())

# %%
# Transform and refit
# -------------------

transformer = SymmetrizingTransformer(random_state=0).set_output(transform="pandas")
fitted = AutoReg(transformer.fit_transform(activity), lags=9).fit()
print(diagnose(fitted, rng=0).summary())

# %%
# The decision
# ------------
# Nothing is left, so keep this model. ``inverse`` takes its forecasts back to sunspot
# numbers, where the bounds reach further up than down.

forecast = forecast_distribution(fitted, steps=12, inverse=transformer, rng=0)
print(forecast.conf_int().head(3).round())
forecast.plot()
plt.show()
