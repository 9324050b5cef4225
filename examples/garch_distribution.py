"""
Choosing a GARCH model
======================

Which variance equation suits daily S&P 500 returns, and which error distribution?
Start from the plainest model, and follow the diagnosis.
"""

from arch import arch_model
from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import diagnose

returns = 100 * sp500.load()["Adj Close"].pct_change().dropna().rename("S&P 500")

diagnosis = diagnose(arch_model(returns).fit(disp="off"), rng=0)
print(diagnosis.summary())
diagnosis.plot()
plt.show()

# %%
# The decision
# ------------
# Take one piece of advice at a time, and diagnose again.

options = {}
for change in (
    {"o": 1},
    {"dist": "skewt"},
    {"mean": "AR", "lags": 1},
    {"vol": "EGARCH"},
):
    options |= change
    fitted = arch_model(returns, **options).fit(disp="off")
    advice = diagnose(fitted, rng=0).advice or ["No check has a finding."]
    print(f"With {change}, BIC is {fitted.bic:.0f}. {advice[0]}")
