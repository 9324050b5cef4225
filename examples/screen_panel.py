"""
Screening a panel
=================

Which of these assets fall harder than they rise? The data are monthly returns in a
long frame, as a database gives them, and each asset covers its own years.
"""

import numpy as np
import pandas as pd
from arch.data import crude, nasdaq, sp500, vix
from matplotlib import pyplot as plt

from sm_symmetry import symmetry_table

prices = {
    "S&P 500": sp500.load()["Adj Close"],
    "NASDAQ": nasdaq.load()["Adj Close"],
    "VIX": vix.load()["vix"],
    **crude.load(),
}
returns = {
    asset: np.log(price.groupby(price.index.to_period("M")).last()).diff().dropna()
    for asset, price in prices.items()
}
long = pd.concat(returns, names=["asset", "month"]).rename("return").reset_index()
print(long.sample(4, random_state=0))

# %%
# One call tests each asset, and controls the false discovery rate over all of them.

table = symmetry_table(
    long, by="asset", time="month", alternative="left", adjust="fdr_bh", rng=0
)
print(table.summary())

# %%
# The decision
# ------------

frame = table.to_frame().set_index("series").sort_values("estimate")
flagged = frame.index[frame["pvalue_adjusted"] <= 0.05]
print("Model with a longer left tail:", ", ".join(flagged) or "none")

table.results[frame.index[0], "triples"].plot()
plt.show()
