"""
When does the skew change?
==========================

A state, a season and a trend in time, as regressors of a series' skew. The mean and the
spread of these series move with them too, and that must not count.
"""

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import elnino, sunspots
from statsmodels.iolib.summary2 import summary_col

from sm_symmetry import SkewnessRegression

# %%
# A state
# -------
# Do sunspots jump up as sharply from a high level as from a low one?

activity = sunspots.load().data["SUNACTIVITY"]
changes, last_year = activity.diff().rename("change"), activity.shift() / 100
by_state = SkewnessRegression(changes, last_year.rename("activity")).fit(rng=0)
print(by_state.summary())
by_state.plot()
plt.show()

# %%
# A season and a trend
# --------------------
# One wave stands for the year of El Niño's sea temperature.

sea = pd.Series(elnino.load().data.drop(columns="YEAR").to_numpy().ravel(), name="sea")
years = np.arange(sea.size) / 12
exog = {
    "January": np.cos(2 * np.pi * years),
    "April": np.sin(2 * np.pi * years),
    "decades": years / 10,
}
by_date = SkewnessRegression(sea, exog).fit(rng=0)
print(by_date.summary())
by_date.plot()
plt.show()

# %%
# A table for a paper
# -------------------
# Among several rows one may be significant by chance, so report the joint test.

joint = {"joint p-value": lambda fit: f"{fit.pvalue:.3f}"}
print(summary_col([by_state, by_date], stars=True, info_dict=joint))
