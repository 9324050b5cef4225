"""
A business-cycle table for a paper
==================================

Are troughs deeper than peaks are tall, and are contractions steeper than expansions?
Sichel's *deepness* is left skew of the detrended level, and *steepness* is left skew
of its change.
"""

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import macrodata
from statsmodels.tsa.filters.hp_filter import hpfilter

from sm_symmetry import symmetry_table

macro = macrodata.load().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
levels = pd.DataFrame(
    {
        "Output": macro["realgdp"],
        "Consumption": macro["realcons"],
        "Investment": macro["realinv"],
        # Turned over, so that a recession is a fall in every series.
        "Employment rate": 100 - macro["unemp"],
    }
)
cycles = (100 * np.log(levels)).apply(lambda level: hpfilter(level, 1600)[0])

series = pd.concat({"Deepness": cycles, "Steepness": cycles.diff()}, axis=1)
table = symmetry_table(
    series, ["triples", "l_skewness"], alternative="left", family="statistic", rng=0
)
print(table.summary())

# %%

table.plot()
plt.show()

# %%
# The decision
# ------------
# A hypothesis stated beforehand is judged by its own p-value. One picked from the
# table must survive the adjustment for eight tests.

triples = table.to_frame().query("test == 'triples'")
for column, kind in {"pvalue": "By itself", "pvalue_adjusted": "Adjusted"}.items():
    found = [" of ".join(name) for name in triples["series"][triples[column] <= 0.05]]
    print(f"{kind}, significant at 5%:", *found or ["none"], sep="\n  ")

# %%
# The table for the paper needs only ``booktabs``. It keeps the notes that a reader
# needs, and leaves out those for the analyst.

caption = "Deepness and steepness of US business cycles"
print(table.summary().as_latex(caption=caption, label="tab:cycles"))
