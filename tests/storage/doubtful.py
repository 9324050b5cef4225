"""Results that carry warnings and notes, with the words that they show.

python -m tests.storage.doubtful FILE
"""

import pickle
import sys
import warnings

import numpy as np
import pandas as pd
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry as ss
from sm_symmetry.preprocessing import SymmetrizingTransformer

NOISE = pd.Series(np.random.default_rng(0).normal(size=150), name="{noise}")
LEVELS = np.exp(NOISE.cumsum() / 5 + np.arange(150) / 30)


def coded(code, count):
    return NOISE.mask(NOISE.index < count, code)


def results():
    columns = {
        "short": NOISE[:20].diff(),
        "longer": NOISE[:45].diff(2),
        "levels": LEVELS,
        "coded": coded(-999, 4),
        "flat": [1.0] * 30,
        "one": NOISE[:3],
        "other": NOISE[:7],
    }
    drifting = AutoReg(LEVELS, 0).fit()
    return {
        "series": ss.SymmetryTest(LEVELS[:40].shift()).fit(99, rng=0),
        "shocks": ss.ConditionalSymmetryTest(LEVELS).fit(99, rng=0),
        "lags": ss.ReversibilityTest(LEVELS, 2).fit(99, rng=0),
        "leverage": ss.LeverageTest(LEVELS.diff()).fit(99, rng=0),
        "comparison": ss.SymmetryComparison(LEVELS, NOISE[:30]).fit(),
        "table": ss.symmetry_table(columns, ["triples", "boos"], reps=99, rng=0),
        "forecast": ss.forecast_distribution(drifting, reps=50, rng=0),
        "backtest": ss.backtest_intervals(
            NOISE[:30], lambda y: AutoReg(y, 1).fit(), start=-3, rng=0
        ),
        "transformer": SymmetrizingTransformer(random_state=0).fit(
            pd.DataFrame({"levels": LEVELS, "flat": 1.0})
        ),
    }


def words(item):
    """Return the warnings, and the notes of the frame."""
    if not hasattr(item, "warnings"):
        return [line for line in item.summary().extra_txt.split("\n") if "Warn" in line]
    frame = item.to_frame() if hasattr(item, "to_frame") else {}
    return [*item.warnings, *frame.get("note", [])]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ss.SymmetryWarning)
    with open(sys.argv[1], "xb") as file:
        pickle.dump({k: (item, words(item)) for k, item in results().items()}, file, 4)
