"""
Better forecast intervals
=========================

Sunspot numbers surprise upwards more than downwards. Does a forecast interval that
follows the model's own shocks do better than the usual symmetric one?
"""

import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import sunspots
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import ConditionalSymmetryTest, forecast_interval

activity = sunspots.load().data["SUNACTIVITY"]
activity.index = pd.period_range("1700", periods=len(activity), freq="Y")
fitted = AutoReg(activity, lags=9).fit()
print(ConditionalSymmetryTest(fitted).fit(rng=0))

# %%
# The shocks are skewed to the right, so both bounds should move up.


def both_intervals(fitted, steps):
    usual = fitted.get_prediction(end=len(fitted.model.endog) + steps - 1).conf_int(0.1)
    ours = forecast_interval(fitted, steps, alpha=0.1, rng=0)
    return ours.join(usual.set_axis(["usual lower", "usual upper"], axis=1))


forecast = both_intervals(fitted, 8)
years, past = forecast.index.year, activity["1985":]
_, ax = plt.subplots(figsize=(6.4, 3.4), layout="constrained")
ax.plot(past.index.year, past, color="0.2")
ax.plot(years, forecast["mean"], label="forecast")
ax.fill_between(years, "lower", "upper", data=forecast, alpha=0.3, label="90%, ours")
usual = ax.plot(years, forecast[["usual lower", "usual upper"]], "k--", linewidth=1)
usual[0].set_label("90%, usual")
ax.set(ylabel="Sunspot number", ylim=(None, 215))
ax.legend(ncols=3, frameon=False)
plt.show()

# %%
# The decision
# ------------
# Forecast each year since 1850 from the years before it. An honest 90% interval
# misses 5% of them on each side.

past_fits = (AutoReg(activity[:end], 9).fit() for end in range(150, len(activity)))
record = pd.concat(both_intervals(fit, 1) for fit in past_fits).assign(actual=activity)
for name, prefix in {"usual": "usual ", "ours": ""}.items():
    below = (record["actual"] < record[f"{prefix}lower"]).mean()
    above = (record["actual"] > record[f"{prefix}upper"]).mean()
    print(f"{name}: {below:.1%} below, {above:.1%} above, in {len(record)} years")

# %%
# Following the shocks evens out the misses. Both intervals miss over 10% in all, as
# neither allows for uncertain parameters or for shocks whose size changes.
