"""Write stored objects under one set of library versions, and check them under another.

python -m tests.storage.exchange write FILE
python -m tests.storage.exchange check FILE
"""

import datetime as dt
import decimal
import io
import pickle
import sys
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry as ss
from sm_symmetry import preprocessing
from sm_symmetry.resampling import Sieve
from sm_symmetry.statistics import Custom

N = 24
# Arithmetic alone, since NumPy's random streams may change.
VALUES = (np.arange(N) * 7 % 23 + 1.0) ** 1.5
DAYS = pd.date_range("2021-03-20", periods=N, name="day")
ODD_LABELS = (1, 2), None, decimal.Decimal("1.5")
WORDS = [f"w{k}" for k in range(N)]


class PlainUnpickler(pickle.Unpickler):
    """Refuses every name but the one that the format promises."""

    def find_class(self, module, name):
        assert (module, name) == ("sm_symmetry.storage", "restore")
        return super().find_class(module, name)


def plain_copy(item):
    return PlainUnpickler(io.BytesIO(pickle.dumps(item))).load()


def indexes():
    offsets = pd.offsets
    holidays = offsets.CustomBusinessDay(holidays=["2021-01-06"])
    return {
        "range": pd.RangeIndex(5, 5 + 2 * N, 2, name=("a", 1)),
        "integers": pd.Index(np.arange(N) ** 2, dtype="int32"),
        "nullable": pd.Index(range(N), dtype="Int64"),
        "text": pd.Index([f"é{k}" for k in range(N)]),
        "strings": pd.Index([f"s{k}" for k in range(N)], dtype="string"),
        "words": pd.Index([*"abcdefghijklmnopqrst", 0, *ODD_LABELS]),
        "days": DAYS,
        "seconds": DAYS.as_unit("s"),
        "zoned": pd.date_range(DAYS[0], periods=N, tz="Europe/Berlin"),
        "offset": pd.date_range(
            DAYS[0], periods=N, tz=dt.timezone(dt.timedelta(hours=5.5))
        ),
        "utc": DAYS.tz_localize("UTC"),
        "month ends": pd.date_range("2020", periods=N, freq=offsets.MonthEnd()),
        "holidays": pd.date_range("2021", periods=N, freq=holidays),
        "dates": pd.Index(DAYS.date),
        "years": pd.period_range("1990", periods=N, freq=offsets.YearEnd(month=6)),
        "quarters": pd.period_range("2020Q1", periods=N, freq="Q"),
        "hours": pd.period_range("2020", periods=N, freq=offsets.Hour()),
        "durations": pd.timedelta_range(0, periods=N, freq=offsets.Minute(5)),
        "categories": pd.CategoricalIndex([f"c{k}" for k in range(N)], ordered=True),
        "intervals": pd.interval_range(0, N, closed="left"),
        "levels": pd.MultiIndex.from_product([["US"], DAYS], names=["land", None]),
    }


def mirror(values, rng):
    return values.mean() + rng.choice([-1, 1], values.size) * (values - values.mean())


def results():
    series = pd.Series(VALUES, DAYS, name=pd.Timestamp("2020-02-29"))
    coded = pd.arrays.ArrowExtensionArray(pa.array(WORDS).dictionary_encode())
    tests = {
        **{
            k: ss.SymmetryTest(pd.Series(VALUES, index))
            for k, index in indexes().items()
        },
        "dictionary": ss.SymmetryTest(pd.Series(VALUES, pd.Index(coded))),
        "options": ss.SymmetryTest(series, "wilcoxon", Sieve(order=1), center=3),
        "studentized": ss.SymmetryTest(VALUES, studentize=True),
        "function": ss.SymmetryTest(VALUES, lambda x: x.mean() - np.median(x)),
        "custom": ss.SymmetryTest(VALUES, Custom(np.mean, sign=1), mirror, center=0),
        "joint": ss.ConditionalSymmetryTest(series, method=mirror),
        "regression": ss.ConditionalSymmetryTest.from_series(
            series, "regression_skewness"
        ),
        "reversibility": ss.ReversibilityTest(series, 2),
        "ranks": ss.RankReversibilityTest(series, 2),
        "leverage": ss.LeverageTest(series - 50),
    }
    fits = {name: test.fit(19, rng=0) for name, test in tests.items()}
    fits["comparison"] = ss.SymmetryComparison(series, np.sqrt(series[2:])).fit()
    long = pd.Series(np.exp(np.arange(80) * 37 % 79 / 40), name="y")
    exog = {"x": np.sin(np.arange(80)), "side": ["a", "b"] * 40}
    fits["skewness regression"] = ss.SkewnessRegression(long, exog).fit(19, rng=0)
    fits["break"] = ss.SkewnessBreakTest(long).fit(19, rng=0)
    fits["lags"] = ss.reversibility_table(series, 2, reps=19, rng=0)
    fits["table"] = ss.symmetry_table({("x", 1): series, 2.5: [1] * N}, reps=19, rng=0)
    fits["backtest"] = ss.backtest_intervals(series, autoregression, start=-3, rng=0)
    fits["one tail"] = ss.backtest_intervals(
        series, autoregression, start=-3, tail="lower", rng=0
    )
    for name, data in {
        "series": series.cumsum(),
        "model": autoregression(series),
    }.items():
        fits[f"diagnosis of a {name}"] = ss.diagnose(data, reps=19, rng=0)
    return fits


def autoregression(series):
    return AutoReg(series.rename("y"), 1).fit()


def forecast():
    fitted = autoregression(pd.Series(VALUES, DAYS))
    return ss.forecast_distribution(fitted, 2, reps=50, rng=0)


def transformers():
    frame = pd.DataFrame({"a": np.exp(np.arange(200) * 37 % 199 / 40)})
    return frame, [
        preprocessing.SymmetrizingTransformer(random_state=np.random.RandomState(0)),
        preprocessing.SymmetrySelector(random_state=np.random.default_rng(0)),
        preprocessing.RollingSymmetry(12),
    ]


def figures(fit):
    return fit.to_frame().select_dtypes("number").astype(float).to_dict("list")


def write(path):
    frame, unfitted = transformers()
    stored = {
        "results": {name: (figures(fit), fit) for name, fit in results().items()},
        "transformers": [(t.fit_transform(frame).tolist(), t) for t in unfitted],
        "forecasts": [(f.conf_int(0.5).to_dict("list"), f) for f in [forecast()]],
    }
    with open(path, "xb") as file:
        pickle.dump(stored, file, 4)


def check(path):
    with open(path, "rb") as file:
        stored = PlainUnpickler(file).load()
    for name, (expected, fit) in stored["results"].items():
        found = figures(fit)
        for column, values in expected.items():
            # SciPy's t quantile varies in its last digits, which a limit near 0 shows.
            np.testing.assert_allclose(found[column], values, 1e-8, 1e-9, err_msg=name)
        assert "Notes" in fit.summary().as_text()
    for expected, future in stored.get("forecasts", []):  # since format 3
        np.testing.assert_allclose(future.conf_int(0.5), pd.DataFrame(expected))
        assert future.mean.index.tolist() == DAYS[:2].shift(N).tolist()
    # Since format 5, numbers with a stray label among them are refused.
    labels = indexes() | {"mixed": pd.Index([*range(N - 4), "a", *ODD_LABELS])}
    for name in labels.keys() & stored["results"].keys():
        index = labels[name]
        restored = stored["results"][name][1].model.endog.index
        assert (type(restored), restored.names) == (type(index), index.names), name
        assert restored.tolist() == index.tolist(), name
        assert getattr(restored, "freq", None) == getattr(index, "freq", None), name
    if "dictionary" in stored["results"]:  # a type that pandas cannot rebuild by name
        assert stored["results"]["dictionary"][1].model.endog.index.tolist() == WORDS
    for expected, transformer in stored["transformers"]:
        np.testing.assert_allclose(transformer.transform(transformers()[0]), expected)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ss.SymmetryWarning)
    {"write": write, "check": check}[sys.argv[1]](sys.argv[2])
