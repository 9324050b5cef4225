"""Pickled transformers outlive the release that wrote them.

``transformers_v1.pkl`` must never be rewritten. For a new format, add a file:
``python -m tests.preprocessing.test_stored``.
"""

import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetrizingTransformer,
    SymmetryFeatures,
    SymmetrySelector,
)
from sm_symmetry.preprocessing._base import FORMAT_VERSION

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


class PlainUnpickler(pickle.Unpickler):
    """Refuses every class but arrays and the four transformers."""

    def find_class(self, module, name):
        found = super().find_class(module, name)
        assert module.startswith("numpy") or hasattr(found, "fit_transform"), name
        return found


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
        content = pickle.dumps(transformer.fit(frame))
        restored = PlainUnpickler(io.BytesIO(content)).load()
        assert_array_equal(restored.transform(frame), transformer.transform(frame))


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            "sm_symmetry.preprocessing._base.FORMAT_VERSION", FORMAT_VERSION + 1
        )
        content = pickle.dumps(SymmetrySelector())
    with pytest.raises(ValueError, match=r"SymmetrySelector was saved in .* Upgrade"):
        pickle.loads(content)


if __name__ == "__main__":
    with open(DATA / f"transformers_v{FORMAT_VERSION}.pkl", "xb") as file:
        # NumPy 1.26 cannot read the arrays that NumPy 2 writes under protocol 5.
        pickle.dump(make_fitted_transformers(), file, protocol=4)
