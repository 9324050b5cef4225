"""The fast algorithms against direct ones, where grids and searches go wrong."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sm_symmetry.numerics._location import hodges_lehmann
from sm_symmetry.statistics._registry import REGISTRY
from tests.statistics.literal import LITERAL
from tests.statistics.samples import HARD, ORDINARY, draw

every_kind = pytest.mark.parametrize("kind", ORDINARY | HARD)


@every_kind
@pytest.mark.parametrize("nobs", [15, 150, 801])
@pytest.mark.parametrize(
    "name", ["hellinger", "ahmad_li", "henze_klar_meintanis", "bai_ng", "boos"]
)
def test_it_is_within_a_thousandth_of_the_direct_value(name, kind, nobs):
    x = draw(kind, nobs)
    assert REGISTRY[name](x) == pytest.approx(LITERAL[name](x), rel=1e-3, abs=1e-12)


@given(st.lists(st.integers(-4, 4) | st.floats(-1e12, 1e12), min_size=10, max_size=40))
def test_the_hodges_lehmann_centre_is_exact(values):
    x = np.sort(np.array(values, dtype=float))
    sums = np.add.outer(x, x)[np.triu_indices(x.size)]
    assert hodges_lehmann(x[np.newaxis])[0, 0] == np.median(sums) / 2
