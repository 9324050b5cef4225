"""
Which transform makes volatility symmetric?
===========================================

Volatility is often modelled in logs, on the ground that those are nearly normal. It is
also very persistent, which is why tests for independent data cannot check that.
"""

import warnings

import numpy as np
from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import SymmetryWarning, memory_parameter, symmetry_table

prices = sp500.load()
daily_variance = np.log(prices["High"] / prices["Low"]) ** 2
volatility = np.sqrt(daily_variance.resample("W").mean())
versions = {"level": volatility, "log": np.log(volatility), "inverse": 1 / volatility}

d, std_error = memory_parameter(versions["log"])
print(f"Memory of weekly log volatility: d = {d:.2f} ({std_error:.2f})\n")
# Memory this long can pass for a unit root. The summary repeats any such warning.
with warnings.catch_warnings(action="ignore", category=SymmetryWarning):
    table = symmetry_table(versions, adjust=None, rng=0)
print(table.summary())

# %%
# The decision
# ------------

frame = table.to_frame().set_index("series")
best = frame["estimate"].abs().idxmin()
print(f"The {best} is nearest to symmetric (p = {frame.loc[best, 'pvalue']:.3f}).")
table.results[best, "triples"].plot()
plt.show()
