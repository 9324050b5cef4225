"""
Did the skew change, and when?
==============================

Oil prices once jumped up and slid down. Do they still? No date suggests itself, so the
test has to search for one, and must allow for having searched.
"""

import numpy as np
from arch.data import crude
from matplotlib import pyplot as plt

from sm_symmetry import SkewnessBreakTest

returns = np.log(crude.load()["Brent"]).diff().rename("Brent returns")
results = SkewnessBreakTest(returns).fit(rng=0)
print(results.summary())

# %%
# Each dot is the skew of one stretch of about 20 months. On the right is the evidence
# for a break at each date: a flat top means that the date is uncertain.

results.plot()
plt.show()

# %%
# The decision
# ------------

if results.pvalue <= 0.05:
    print(f"Estimate the shape of the tails from {results.date:%B %Y} on.")
else:
    print("Use the whole sample.")
