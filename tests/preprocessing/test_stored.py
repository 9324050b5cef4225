"""Pickled transformers outlive the release that wrote them."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.base import clone

from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetrizingTransformer,
    SymmetryFeatures,
    SymmetrySelector,
)
from sm_symmetry.resampling import Sieve
from sm_symmetry.statistics import SignedRank
from tests.storage.exchange import plain_copy

DATA = Path(__file__).parents[1] / "data"


def make_fitted_transformers():
    """Return each transformer, fitted, with an input and what it makes of it."""
    rng = np.random.default_rng(0)
    skewed = rng.exponential(size=(200, 2))
    X = np.column_stack([skewed[:, 0], 2000 - 3 * skewed[:, 1], rng.normal(size=200)])
    unseen = np.vstack([X[:20], [[0, 0, 0], [-50, 5000, np.nan], [1e4, 2000, 1]]])
    cases = [
        (SymmetrizingTransformer(random_state=0), X, unseen),
        (SymmetrySelector(random_state=0), X, unseen),
        (SymmetryFeatures(lags=[1, 3]), unseen.T, unseen.T),
        (RollingSymmetry(12, min_periods=10), X, unseen),
    ]
    return [(t.fit(train), new, t.transform(new)) for t, train, new in cases]


def test_format_1_gives_the_values_it_gave_when_written():
    stored = pickle.loads((DATA / "transformers_v1.pkl").read_bytes())
    assert len({type(transformer) for transformer, _, _ in stored}) == 4
    for transformer, X, expected in stored:
        assert_allclose(transformer.transform(X), expected, rtol=1e-12, atol=1e-14)
        clone(transformer)  # a parameter added since needs its default on loading
    symmetrizer, X, expected = stored[0]
    assert symmetrizer.families_.tolist() == ["box-cox", "yeo-johnson", "none"]
    assert_allclose(symmetrizer.inverse_transform(expected), X, atol=1e-9)
    assert "Transformed 2 of 3" in symmetrizer.summary().as_text()


@pytest.mark.filterwarnings("ignore:No features were selected")
def test_pickles_hold_plain_state():
    for transformer, X, _ in make_fitted_transformers():
        frame = pd.DataFrame(X).add_prefix("c")
        restored = plain_copy(transformer.set_output(transform="pandas").fit(frame))
        pd.testing.assert_frame_equal(
            restored.transform(frame), transformer.transform(frame)
        )


@pytest.mark.parametrize(
    "make", [np.random.RandomState, np.random.default_rng, np.random.SeedSequence]
)
def test_options_and_random_states_are_stored_plainly(make):
    X = np.random.default_rng(0).gamma(50, size=(80, 2))
    options = {"statistic": SignedRank(trim=0.1), "method": Sieve(order=1)}
    selector = SymmetrySelector(**options, reps=99, random_state=make(3))
    restored = plain_copy(selector)
    assert_array_equal(restored.fit(X).pvalues_, selector.fit(X).pvalues_)


class OwnSelector(SymmetrySelector):
    pass


def test_a_users_function_or_subclass_is_left_to_pickle():
    restored = pickle.loads(pickle.dumps(OwnSelector(statistic=stats.skew)))
    assert type(restored) is OwnSelector
    assert restored.statistic is stats.skew
    assert copy.deepcopy(RollingSymmetry(statistic=lambda x: 1)).statistic(0) == 1


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sm_symmetry.storage.FORMAT_VERSION", 99)
        content = pickle.dumps(SymmetrySelector())
    with pytest.raises(ValueError, match=r"saved in format 99.* Upgrade"):
        pickle.loads(content)
