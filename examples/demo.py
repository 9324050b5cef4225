"""A first look: two US series, and the shocks of a GARCH model of the S&P 500."""

import numpy as np
import pandas as pd
from arch import arch_model
from arch.data import sp500
from statsmodels.datasets import macrodata

from sm_symmetry import ConditionalSymmetryTest, SymmetryTest

macro = macrodata.load().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")

growth = 100 * np.log(macro["realgdp"]).diff().rename("US real GDP growth")
print(SymmetryTest(growth).fit(rng=0).summary(), end="\n\n\n")

changes = macro["unemp"].diff().rename("Change in US unemployment")
print(SymmetryTest(changes).fit(rng=0).summary(), end="\n\n\n")

returns = 100 * sp500.load()["Adj Close"].pct_change().dropna().rename("S&P 500 return")
garch = arch_model(returns, mean="AR", lags=1).fit(disp="off")
print(ConditionalSymmetryTest(garch).fit(rng=0).summary())
