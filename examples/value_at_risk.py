"""
Value at risk
=============

How much can the S&P 500 lose on one day in a hundred? A GARCH model gives tomorrow's
volatility, and its own residuals give the shape of the tail.
"""

import numpy as np
from arch import arch_model
from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import backtest_intervals, forecast_distribution

returns = 100 * np.log(sp500.load()["Adj Close"]).diff().dropna().rename("Return, %")


def fit(series):
    return arch_model(series.iloc[-1000:], mean="AR", lags=1, o=1).fit(disp="off")


forecast = forecast_distribution(fit(returns), steps=10, rng=0)
total = forecast.cumulative()
for days in (1, 10):
    at_risk = total.quantile(0.01).iloc[days - 1]
    shortfall = total.expected_shortfall(0.01).iloc[days - 1]
    print(f"{days:2}-day value at risk {at_risk:.1f}%, shortfall {shortfall:.1f}%")

# %%
# The decision
# ------------
# The 1% value at risk is the lower bound of a 98% interval. Refit on each day of the
# financial crisis, and count the days that fell below it.

record = backtest_intervals(returns[:"2009"], fit, start="2007", alpha=0.02, rng=0)
record.plot()
plt.show()
print(record.tests.xs("below", level="side").T.round(3))

# %%
# The residuals' own tail cuts the misses from 30 to 21, but about 8 were due, and
# Kupiec's test of that count rejects both intervals. The four calm years before 2007
# held no shocks as large as those that followed. Only a backtest reveals that.
