"""
Classifying whole series
========================

Can a classifier tell reversible series, which look the same run backwards, from
irreversible ones? Its features are indices of asymmetry.

Every series has the autocorrelations of an AR(1) with a random coefficient. Reversible
ones are Gaussian, or a Gaussian series bent by an exponential, which skews the levels
and changes the autocorrelations only a little. Irreversible ones have skewed shocks,
or uniform shocks, whose asymmetry in time leaves the changes symmetric: a kind that
these features cannot see.
"""

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.pipeline import make_pipeline

from sm_symmetry.preprocessing import SymmetryFeatures
from sm_symmetry.simulation import ARMA, ChiSquare, Uniform

SERIES_PER_KIND = 100
SHORTEST, LONGEST = 150, 300


def standardized(series):
    return (series - series.mean()) / series.std()


def gaussian(ar, nobs, rng):
    return ARMA(ar)(nobs, rng)


def bent_gaussian(ar, nobs, rng):
    return np.exp(0.3 * standardized(gaussian(ar, nobs, rng)))


def skewed_shocks(ar, nobs, rng):
    return ARMA(ar, noise=ChiSquare(4))(nobs, rng)


def uniform_shocks(ar, nobs, rng):
    return ARMA(ar, noise=Uniform())(nobs, rng)


IRREVERSIBLE = {
    gaussian: False,
    bent_gaussian: False,
    skewed_shocks: True,
    uniform_shocks: True,
}


def simulate(rng):
    """Return series of unequal lengths, padded with NaN, and the kind of each."""
    kinds = list(IRREVERSIBLE) * SERIES_PER_KIND
    X = np.full((len(kinds), LONGEST), np.nan)
    for row, kind in zip(X, kinds, strict=True):
        nobs = rng.integers(SHORTEST, LONGEST + 1)
        row[:nobs] = standardized(kind(rng.uniform(0.4, 0.8), nobs, rng))
    return X, kinds


X, kinds = simulate(np.random.default_rng(0))
y = np.array([IRREVERSIBLE[kind] for kind in kinds])
forest = RandomForestClassifier(50, min_samples_leaf=5, random_state=0)
models = {
    "raw values": forest,
    "levels": make_pipeline(SymmetryFeatures(lags=0), forest),
    "levels and changes": make_pipeline(SymmetryFeatures(lags=2), forest),
}
folds = StratifiedKFold(3, shuffle=True, random_state=0)
correct = pd.DataFrame(
    {name: cross_val_predict(m, X, y, cv=folds) == y for name, m in models.items()}
)
accuracy = correct.groupby([[kind.__name__ for kind in kinds]], sort=False).mean()
accuracy.loc["all"] = correct.mean()
print(f"Cross-validated accuracy\n{accuracy.round(2).to_string()}")

_, ax = plt.subplots(figsize=(6, 3.2), layout="constrained")
accuracy.plot.barh(ax=ax, color=["0.8", "0.5", "C0"], xlabel="Accuracy", xlim=(0, 1))
ax.axvline(0.5, color="0.2", linestyle=":")
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
plt.show()

# %%
# The decision
# ------------
# Use the indices of the changes. They separate the two kinds whose levels are skewed.
# They cannot separate Gaussian from uniform shocks, as both give symmetric changes.
