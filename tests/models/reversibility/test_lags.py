"""Many lags cost replicates, and absurdly many are refused before any work."""

import itertools

import numpy as np
import pytest

from sm_symmetry import ReversibilityTest, reversibility_table
from sm_symmetry.preprocessing import SymmetryFeatures

RNG = np.random.default_rng(0)
STEEP = (RNG.exponential(size=400) - 1).cumsum()


@pytest.mark.parametrize("lags", [range(1, 10**9), itertools.count(1), 10**7])
def test_endless_lags_are_refused(lags):
    for call in (
        lambda: ReversibilityTest(STEEP, lags),
        lambda: reversibility_table(STEEP, lags),
        lambda: SymmetryFeatures(lags).fit(STEEP[None]),
    ):
        with pytest.raises(ValueError, match=r"lags must be.*50,000"):
            call()


def test_a_table_draws_enough_replicates_for_its_series_and_its_lags():
    # At 999 replicates, 4 lags and 13 series leave no adjusted p-value below 0.052.
    walks = np.column_stack([STEEP, RNG.normal(size=(400, 12)).cumsum(axis=0)])
    frame = reversibility_table(walks, 4, "l_skewness", "sign_flip", rng=0).to_frame()
    assert frame["reps"][0] >= 20 * 4 * 13 - 1
    assert frame["pvalue_adjusted"][0] <= 0.05
