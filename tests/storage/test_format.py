"""Formats 2 and later: plain data behind one stable name."""

import datetime as dt
import functools
import pickle
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from matplotlib.figure import Figure

from sm_symmetry import SymmetryTest, symmetry_table
from sm_symmetry.storage import restore
from tests.storage import exchange, guarded
from tests.storage.exchange import DAYS, VALUES, N, plain_copy

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
DATA = Path(__file__).parents[1] / "data"
GUARDED = pickle.loads((DATA / "guarded_v5.pkl").read_bytes())
fresh_results = functools.cache(exchange.results)
INDEXES = exchange.indexes() | {
    "arrow numbers": pd.Index(range(N), dtype="int16[pyarrow]"),
    "arrow text": pd.Index(list("abc") * 8, dtype=pd.ArrowDtype(pa.string())),
    "arrow times": pd.Index(
        DAYS.tz_localize("CET"), dtype="timestamp[s, CET][pyarrow]"
    ),
    "arrow dates": pd.Index(DAYS.date, dtype="date32[pyarrow]"),
    "dateutil": DAYS.tz_localize("dateutil/Asia/Tokyo"),
    "times": pd.Index([dt.time(hour) for hour in range(N)]),
    "objects": DAYS.tz_localize("CET").astype(object),
    "python times": pd.Index(DAYS.tz_localize("CET").to_pydatetime(), dtype=object),
    "date intervals": pd.interval_range(DAYS[0], periods=N),
    "booleans": pd.Index([True, False] * 12),
}


@pytest.mark.parametrize("version", [2, 3, 4, 5, 6])
def test_the_stored_fixture_opens_whole(version):
    exchange.check(DATA / f"stored_v{version}.pkl")


@pytest.mark.parametrize(
    "name", ["days", "options", "regression", "reversibility", "comparison"]
)
def test_a_model_of_format_2_is_the_test_that_was_fitted(name):
    stored = pickle.loads((DATA / "stored_v2.pkl").read_bytes())["results"][name][1]
    fresh = fresh_results()[name]
    assert type(stored.model) is type(fresh.model)
    assert stored.model.exog_names == fresh.model.exog_names
    assert str(stored.model.fit(19, rng=0).summary()) == str(fresh.summary())
    assert list(vars(stored.model)) == ["_source"]


class Labelled(SymmetryTest):
    label = ""


def test_a_users_subclass_keeps_its_attributes():
    test = Labelled(VALUES, lambda x: x.mean() - np.median(x))
    test.label = "mine"
    restored = pickle.loads(pickle.dumps(test.fit(19, rng=0))).model
    assert (type(restored), restored.label) == (Labelled, "mine")
    assert test.statistic.function(VALUES) == VALUES.mean() - np.median(VALUES)


def test_what_is_written_now_opens_whole(tmp_path):
    exchange.write(tmp_path / "stored.pkl")
    exchange.check(tmp_path / "stored.pkl")


@pytest.mark.parametrize("kind", INDEXES)
def test_indices_come_back_whole(kind):
    results = SymmetryTest(pd.Series(VALUES, INDEXES[kind])).fit(19, rng=0)
    restored = plain_copy(results)
    pd.testing.assert_series_equal(
        restored.model.endog, results.model.endog, check_index_type=True
    )
    assert str(restored.summary()) == str(results.summary())


def test_restored_results_plot():
    for name, fit in fresh_results().items():
        if name not in INDEXES:
            assert plain_copy(fit).plot(fig=Figure()).axes[0].has_data()


def test_the_version_is_checked_before_anything_is_read():
    class Future:
        def __reduce__(self):
            return restore, (99, ("object", "NoSuchResults", ("new kind",)))

    with pytest.raises(ValueError, match=r"format 99.*Upgrade"):
        pickle.loads(pickle.dumps(Future()))


def test_storing_draws_no_replicates_and_loses_no_interval():
    results = SymmetryTest(VALUES, "sign").fit(19, rng=0)
    table = symmetry_table(VALUES, "sign", reps=19, rng=0)
    with mock.patch("sm_symmetry.inference._intervals.replicate", side_effect=KeyError):
        restored, _ = plain_copy([results, table])
    assert restored.bse == results.bse


def test_a_series_is_stored_once():
    long = pd.Series(range(20_000)) ** 0.5 % 1
    table = symmetry_table(long, ["skewness", "mira", "sign"], reps=19, rng=0)
    assert len(pickle.dumps(table)) < 1.5 * long.nbytes


@pytest.mark.parametrize("stored_again", [False, True])
@pytest.mark.parametrize("name", GUARDED["results"])
def test_guarded_results_of_format_5_keep_their_figures_and_warnings(
    name, stored_again
):
    fit, figures, warnings, summary = GUARDED["results"][name]
    fit = plain_copy(fit) if stored_again else fit
    found = guarded.figures(fit)
    for column, values in figures.items():
        np.testing.assert_allclose(found[column], values, 1e-8, 1e-9, err_msg=column)
    assert fit.warnings == warnings
    for cause in ("drifts in long spells", "a trend or a unit root"):
        said = (
            cause in " ".join(str(text).split()) for text in (summary, fit.summary())
        )
        assert next(said) == next(said)
    assert fit.plot(fig=Figure()).axes[0].has_data()


def test_transformers_of_format_5_keep_their_maps():
    for transformer, method, given, expected in GUARDED["transformers"]:
        found = getattr(transformer, method)(np.array(given))
        np.testing.assert_allclose(found, expected, atol=1e-12)
