"""Results on which the guard has acted, with their figures, verdicts and notes.

python -m tests.storage.guarded FILE
"""

import pickle
import sys
import warnings

import numpy as np
import pandas as pd
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry as ss
from sm_symmetry.preprocessing import SymmetrizingTransformer, SymmetryFeatures

RNG = np.random.default_rng(0)
NOISE = pd.Series(RNG.normal(size=300), name="noise")
REGIMES = (np.repeat([0, 3, 0, 3, 0], [70, 25, 90, 35, 80]) + NOISE).rename("regimes")
WALK = np.exp(NOISE.cumsum() / 10).rename("walk")
PARETO = pd.DataFrame({"size": 1 + RNG.pareto(1.5, 200)})
LEVELS = (0.01, 0.05, 0.3)


def results():
    def autoregression(series):
        return AutoReg(series, 1).fit()

    tests = {
        "regimes": ss.SymmetryTest(REGIMES),
        "resampled interval": ss.SymmetryTest(REGIMES, "sign"),
        "distance": ss.SymmetryTest(REGIMES, "cramer_von_mises"),
        "centre": ss.SymmetryTest(REGIMES, center=0.3),
        "trend": ss.SymmetryTest(WALK),
        "lags": ss.ReversibilityTest(REGIMES.cumsum(), 2),
        "ranks": ss.RankReversibilityTest(WALK, 1),
        "shocks": ss.ConditionalSymmetryTest(REGIMES),
        "comparison": ss.SymmetryComparison(REGIMES, NOISE[::-1].to_numpy()),
    }
    return {name: test.fit(99, rng=0) for name, test in tests.items()} | {
        "table": ss.symmetry_table(pd.concat([REGIMES, WALK], axis=1), reps=99, rng=0),
        "diagnosis": ss.diagnose(REGIMES, reps=319, rng=0),
        "backtest": ss.backtest_intervals(
            REGIMES, autoregression, start=-120, alpha=0.2, rng=0
        ),
    }


def transformed():
    """Return each transformer, the name of a method, its input and its output."""
    power = SymmetrizingTransformer(random_state=0).fit(PARETO)
    rows = PARETO.to_numpy().reshape(4, 50)
    calls = [
        (power, "inverse_transform", np.linspace(-4, 4, 17)[:, np.newaxis]),
        (SymmetryFeatures().fit(rows), "transform", rows),
    ]
    return [
        (own, method, x.tolist(), getattr(own, method)(x).tolist())
        for own, method, x in calls
    ]


def figures(fit):
    found = fit.to_frame().select_dtypes("number").astype(float).to_dict("list")
    for alpha in LEVELS if hasattr(fit, "conf_int") else ():
        found[f"interval at {alpha}"] = np.asarray(fit.conf_int(alpha)).tolist()
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stored = {
        name: (fit, figures(fit), fit.warnings, str(fit.summary()))
        for name, fit in results().items()
    }
    with open(sys.argv[1], "xb") as file:
        pickle.dump({"results": stored, "transformers": transformed()}, file, 4)
