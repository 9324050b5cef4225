"""
Before and after a date
=======================

Have S&P 500 returns become more skewed since 2008? The date comes from the question,
not from a look at the data, which would make the p-value too small.
"""

from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import SymmetryComparison, SymmetryTest

returns = sp500.load()["Adj Close"].pct_change().dropna()
before, after = returns[:"2007"].rename("to 2007"), returns["2008":].rename("from 2008")
for period in (before, after):
    print(f"{period.name}: p = {SymmetryTest(period).fit(rng=0).pvalue:.3f}")

# %%
# One p-value is small and the other is not. That is no evidence of a change: the
# difference must be tested itself.

results = SymmetryComparison(before, after).fit()
print(results.summary())

# %%

results.plot()
plt.show()

# %%
# The decision
# ------------

low, high = results.conf_int().loc["difference"]
finding = "has changed" if results.pvalue <= 0.05 else "cannot be shown to have changed"
print(f"The asymmetry {finding}: the difference is {low:.3f} to {high:.3f}.")
