"""
Did the skew change, and when?
==============================

Oil prices once jumped up and slid down. Do they still? No date suggests itself, so the
test has to search for one, and must allow for having searched.
"""

import numpy as np
from arch.data import crude
from matplotlib import pyplot as plt

from sm_symmetry import SkewnessBreakTest, SymmetryComparison

returns = np.log(crude.load()["Brent"]).diff().rename("Brent returns")
results = SkewnessBreakTest(returns).fit(rng=0)
print(results.summary())

# %%
# Each dot is the skew of one stretch of about 20 months. On the right is the evidence
# for a break at each date: a flat top means that the date is uncertain.

results.plot()
plt.show()

# %%
# Why not compare the two periods?
# --------------------------------
# A comparison takes its date as given. At a date that was picked because the two sides
# differ, its p-value means nothing.

is_before = returns.index < results.date
picked = SymmetryComparison(returns[is_before], returns[~is_before]).fit()
print(f"Allowing for the search, p = {results.pvalue:.3f}.")
print(f"Ignoring it, p = {picked.pvalue:.3f}.")
