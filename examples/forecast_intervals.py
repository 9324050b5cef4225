"""
Better forecast intervals
=========================

Sunspot numbers surprise upwards more than downwards. Does a forecast interval that
follows the model's own residuals do better than the usual symmetric one?
"""

import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import sunspots
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    backtest_intervals,
    forecast_distribution,
)

activity = sunspots.load().data["SUNACTIVITY"]
activity.index = pd.period_range("1700", periods=len(activity), freq="Y")


def fit(series):
    return AutoReg(series, lags=9).fit()


print(ConditionalSymmetryTest(fit(activity)).fit(rng=0))

# %%
# The residuals are skewed to the right, so the fan reaches further up than down.

forecast_distribution(fit(activity), steps=12, rng=0).plot()
plt.show()

# %%
# The decision
# ------------
# Forecast each year since 1850 from the years before it. A correct 90% interval
# misses 5% of them on each side.

record = backtest_intervals(activity, fit, start="1850", alpha=0.1, rng=0)
record.plot()
plt.show()
print(record.summary())
