"""Is log volatility symmetric?"""

import numpy as np
from arch.data import sp500

from sm_symmetry import memory_parameter, symmetry_table

prices = sp500.load()
daily_variance = np.log(prices["High"] / prices["Low"]) ** 2
volatility = np.sqrt(daily_variance.resample("W").mean())
versions = {"level": volatility, "log": np.log(volatility), "inverse": 1 / volatility}

# Volatility is very persistent, which is why tests for independent data fail here.
d, std_error = memory_parameter(versions["log"])
print(f"Memory of weekly log volatility: d = {d:.2f} ({std_error:.2f})\n")
print(symmetry_table(versions, ["triples", "l_skewness"], rng=0).summary())
