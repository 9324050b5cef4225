"""
Value at risk
=============

How much can the S&P 500 lose on one day in a hundred? A GARCH model gives tomorrow's
volatility, and its own residuals give the shape of the tail.
"""

import functools

import numpy as np
from arch import arch_model
from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import backtest_intervals, forecast_distribution

returns = 100 * np.log(sp500.load()["Adj Close"]).diff().dropna().rename("Return, %")


def model(series):
    return arch_model(series, mean="AR", lags=1, o=1)


@functools.cache
def estimates(days):
    return model(returns.iloc[:days]).fit(disp="off").params


def fit(series):
    """Follow the volatility every day, but estimate again only every 250 days."""
    return model(series).fix(estimates(len(series) // 250 * 250))


forecast = forecast_distribution(fit(returns), steps=10, rng=0)
total = forecast.cumulative()
for days in (1, 10):
    at_risk = total.quantile(0.01).iloc[days - 1]
    shortfall = total.expected_shortfall(0.01).iloc[days - 1]
    print(f"{days:2}-day value at risk {at_risk:.1f}%, shortfall {shortfall:.1f}%")

# %%
# The decision
# ------------
# The 1% value at risk is a lower bound that should be missed on one day in a hundred.
# Score it on each day of the last ten years.

record = backtest_intervals(returns, fit, start="2009", alpha=0.01, tail="lower", rng=0)
print(record.summary())
record.plot()
plt.show()

# %%
# The bound from the residuals' own tail passes, and the model's normal one fails. A
# backtest is no promise for a crisis unlike any in the sample.
