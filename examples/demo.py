"""A first look: tests of two US series, and diagnoses of a series and of a model."""

import numpy as np
import pandas as pd
from arch import arch_model
from arch.data import sp500
from statsmodels.datasets import macrodata, sunspots

from sm_symmetry import SymmetryTest, diagnose

macro = macrodata.load().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")

growth = 100 * np.log(macro["realgdp"]).diff().rename("US real GDP growth")
print(SymmetryTest(growth).fit(rng=0).summary(), end="\n\n\n")

changes = macro["unemp"].diff().rename("Change in US unemployment")
print(SymmetryTest(changes).fit(rng=0).summary(), end="\n\n\n")

activity = sunspots.load().data["SUNACTIVITY"].rename("Sunspots")
print(diagnose(activity, rng=0).summary(), end="\n\n\n")

returns = 100 * sp500.load()["Adj Close"].pct_change().dropna().rename("S&P 500 return")
garch = arch_model(returns).fit(disp="off")
print(diagnose(garch, rng=0).summary())
