"""
When does the skew change?
==========================

Does the skew of El Niño's sea temperature depend on the season, on the state of the
sea, or on time? Its mean and its spread certainly do, and that must not count.
"""

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from statsmodels.datasets import elnino
from statsmodels.iolib.summary2 import summary_col

from sm_symmetry import SkewnessRegression, seasonal_anomalies

values = elnino.load().data.drop(columns="YEAR").to_numpy().ravel()
months = pd.period_range("1950-01", periods=values.size, freq="M")
anomalies = seasonal_anomalies(pd.Series(values, months, name="anomaly"))
changes = anomalies.diff().rename("change")

# %%
# The state is last month's anomaly. One wave stands for the season.

angle = 2 * np.pi * (months.month - 1) / 12
exog = pd.DataFrame(
    {
        "warmth": anomalies.shift(),
        "January": np.cos(angle),
        "April": np.sin(angle),
        "decades": np.arange(months.size) / 120,
    }
)
results = SkewnessRegression(changes, exog).fit(rng=0)
print(results.summary())

# %%

results.plot()
plt.show()

# %%
# A table for a paper
# -------------------

questions = {"state": ["warmth"], "season": ["January", "April"], "time": ["decades"]}
fits = [SkewnessRegression(changes, exog[own]).fit(rng=0) for own in questions.values()]
joint = {"joint p-value": lambda fit: f"{fit.pvalue:.3f}"}
print(summary_col(fits, model_names=list(questions), stars=True, info_dict=joint))
