"""
How many observations do I need?
================================

How long a record does it take to see that changes in log unemployment are skewed?
Simulate series with the data's persistence and residuals, and count the rejections.
"""

import numpy as np
from matplotlib import pyplot as plt
from statsmodels.datasets import macrodata
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry.simulation import ARMA, rejection_rates

changes = np.diff(np.log(macrodata.load().data["unemp"]))
fitted = AutoReg(changes, lags=1).fit()


def shocks(nobs, rng):
    return rng.choice(fitted.resid, nobs)


process = {"unemployment": ARMA(fitted.params[1], noise=shocks)}
sizes = [100, 200, 400, 700, 1000]
power = rejection_rates(process, nobs=sizes, samples=200, reps=99, rng=0)

_, ax = plt.subplots(figsize=(5, 3.2), layout="constrained")
ax.errorbar(power["nobs"], power["rate"], 2 * power["mcse"], marker="o", capsize=3)
ax.axhline(0.8, color="0.4", linestyle=":")
ax.set(xlabel="Quarters", ylabel="Power of a 5% test", ylim=(0, 1))
plt.show()

# %%
# The decision
# ------------

print(power[["nobs", "rate", "mcse"]].round(2).to_string(index=False))
enough = power.query("rate >= 0.8")["nobs"].min()
print(f"Power reaches 80% by {enough} quarters; the record has {len(changes)}.")
