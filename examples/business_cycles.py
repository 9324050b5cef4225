"""Are US business cycles asymmetric?"""

import numpy as np
from statsmodels.datasets import macrodata

from sm_symmetry import ReversibilityTest, symmetry_table

levels = np.log(macrodata.load().data[["realgdp", "realcons", "realinv", "unemp"]])

# Unemployment switches between recessions and expansions, so the plain test warns.
# Studentizing is the remedy.
changes = levels.diff()
table = symmetry_table(changes, ["triples", "l_skewness"], studentize=True, rng=0)
print(table.summary(), end="\n\n")

# Does unemployment look the same run backwards, over up to a year?
test = ReversibilityTest(levels["unemp"], lags=4, studentize=True)
print(test.fit(rng=0).summary())
