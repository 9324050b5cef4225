"""The laws that every registered statistic obeys as a function of a sample."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sm_symmetry import statistics
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._registry import REGISTRY
from tests.statistics.literal import LITERAL
from tests.statistics.samples import HARD, ORDINARY, draw, index, registered

every = pytest.mark.parametrize("name", REGISTRY)
CENTRED = [name for name, s in REGISTRY.items() if s._facts.center_sign is not None]
kinds = st.sampled_from(list(ORDINARY))
lengths = st.integers(10, 80)
seeds = st.integers(0, 10**6)
# These come from a grid; the rest are exact.
ACCURACY = {"hellinger": 1e-3, "bai_ng": 1e-3, "ahmad_li": 1e-5}
ACCURACY["henze_klar_meintanis"] = 1e-6


def close_to(name, expected):
    return pytest.approx(expected, rel=ACCURACY.get(name, 1e-9), abs=1e-10)


def test_the_first_twenty_are_those_of_the_paper_in_order():
    aliases = [statistic._facts.aliases for statistic in REGISTRY.values()]
    assert aliases[:20] == [(f"S{number}",) for number in range(1, 21)]


@every
def test_it_is_public_and_described(name):
    statistic = REGISTRY[name]
    facts = statistic._facts
    assert type(statistic).__name__ in statistics.__all__
    assert type(statistic).__name__.lower() == name.replace("_", "")
    assert f'``"{name}"``' in statistic.__doc__
    assert len(facts.index) <= 24
    assert facts.index or not facts.sign or statistic._effect()
    assert pickle.loads(pickle.dumps(statistic)) == statistic


@every
@pytest.mark.parametrize("nobs", [10, 11, 40, 61])
def test_it_equals_its_literal_transcription(name, nobs):
    for kind in ORDINARY:
        x = draw(kind, nobs)
        assert registered(name, nobs)(x) == close_to(name, LITERAL[name](x)), kind


@pytest.mark.parametrize("name", CENTRED)
@pytest.mark.parametrize("nobs", [10, 41])
def test_it_equals_its_literal_transcription_about_a_known_centre(name, nobs):
    for kind in ORDINARY:
        x = draw(kind, nobs)
        for center in (3.0, 2.5, 0.3125, -40.0):
            expected = LITERAL[name](x, center=center)
            assert REGISTRY[name](x, center=center) == close_to(name, expected)


@pytest.mark.parametrize("name", [name for name in REGISTRY if name not in CENTRED])
def test_a_centre_that_it_cannot_use_is_refused(name):
    with pytest.raises(ValueError, match="cannot use a known centre"):
        REGISTRY[name](draw("normal", 20), center=0)


@every
@settings(max_examples=10)
@given(kinds, lengths, seeds)
def test_mirroring_flips_the_index_and_keeps_a_distance(name, kind, nobs, seed):
    x = draw(kind, nobs, seed)
    statistic = registered(name, nobs)._prepare(Batch.of(x))
    if statistic._facts.sign:
        assert index(statistic, -x) == pytest.approx(-index(statistic, x), abs=1e-10)
    else:
        assert statistic(-x) == close_to(name, statistic(x))


@pytest.mark.parametrize("name", [n for n, s in REGISTRY.items() if s._facts.sign])
def test_its_stated_sign_is_that_of_a_long_right_tail(name):
    x = draw("exponential", 2000)
    statistic = registered(name, x.size)
    assert np.sign(statistic(x)) == statistic._facts.sign
    assert index(statistic, x) > 0


@pytest.mark.parametrize("name", CENTRED)
def test_its_stated_sign_is_that_of_data_right_of_the_centre(name):
    x, statistic = draw("normal", 500), REGISTRY[name]
    right, true, left = (statistic(x, center=center) for center in (1, 3, 5))
    if sign := statistic._facts.center_sign:
        assert sign * left < 0 < sign * right
    else:
        assert true < min(left, right)


@every
@settings(max_examples=10)
@given(kinds, lengths, seeds, st.floats(-1e3, 1e3), st.floats(1e-2, 1e2))
def test_it_ignores_shifts_and_scales_by_its_degree(
    name, kind, nobs, seed, shift, scale
):
    x, statistic = draw(kind, nobs, seed), registered(name, nobs)
    if not statistic._facts.unit_free:
        scale = 1.0
    moved = statistic(shift + scale * x) / scale**statistic._facts.degree
    assert moved == pytest.approx(statistic(x), rel=1e-5, abs=1e-6)


@every
@pytest.mark.parametrize("scale", [0.1, 1e-80, 1e80])
def test_rounded_data_give_the_value_of_the_same_whole_numbers(name, scale):
    counts, statistic = draw("counts", 50), registered(name, 50)
    if statistic._facts.unit_free:
        scaled = statistic(counts * scale) / scale**statistic._facts.degree
        assert scaled == pytest.approx(statistic(counts), rel=1e-9)
    else:
        assert np.isfinite(statistic(counts * scale))


@every
def test_ties_that_differ_by_rounding_are_ties(name):
    # Square roots lie on no lattice, and the shift rounds each differently.
    half = np.sqrt([2, 3, 3, 5, 7, 11, 11, 13, 17])
    x = 0.7 + np.concatenate([half, [0], -half])
    statistic = registered(name, x.size)
    if statistic._facts.needs_design:
        statistic = statistic._with_design(np.ones((x.size, 1)))
    if name == "ahmad_li":  # its least value is not zero
        assert statistic(x) == close_to(name, LITERAL[name](x))
    else:
        assert statistic(x) == pytest.approx(0, abs=1e-9)


def awkward_replicates(nobs, seed):
    rows = [draw(kind, nobs, seed) for kind in ORDINARY | HARD]
    rows += [np.zeros(nobs), np.full(nobs, 0.1), np.arange(nobs) % 2.0]
    rows += [np.r_[1e12, rows[0][1:]], np.r_[-1e12, np.zeros(nobs - 1)]]
    return np.array(rows)


@pytest.mark.parametrize(
    ("name", "center"), [(n, None) for n in REGISTRY] + [(n, 0.0) for n in CENTRED]
)
@settings(max_examples=4)
@given(st.sampled_from([10, 11, 64, 257, 1200]), seeds)
def test_each_replicate_is_finite_whatever_shares_its_batch(name, center, nobs, seed):
    observed = Batch.of(draw("normal", nobs, seed), center)
    statistic = registered(name, nobs)._prepare(observed)
    rows = awkward_replicates(nobs, seed)
    before = rows.copy()
    together = statistic._compute(Batch(rows, observed.units))
    alone = [statistic._compute(Batch(row[None], observed.units))[0] for row in rows]
    assert np.isfinite(together).all()
    np.testing.assert_array_equal(together, alone)
    np.testing.assert_array_equal(rows, before)


@every
def test_a_constant_replicate_is_symmetric(name):
    observed = Batch.of(draw("normal", 30))
    statistic = registered(name, 30)._prepare(observed)
    constant = Batch(np.full((1, 30), 0.1), observed.units)
    assert statistic._compute(constant) == pytest.approx(0, abs=1e-12)


@every
@pytest.mark.parametrize("outlier", [1e20, 1e300])
def test_the_wildest_outlier_gives_a_finite_value(name, outlier):
    batch = Batch.of(np.r_[outlier, draw("normal", 29)])
    assert np.isfinite(registered(name, 30)._prepare(batch)._compute(batch))


def test_sharing_a_batch_changes_no_value():
    observed = Batch.of(draw("normal", 50))
    prepared = [registered(name, 50)._prepare(observed) for name in REGISTRY]
    rows = awkward_replicates(50, seed=0)
    shared = Batch(rows, observed.units)
    for statistic in prepared + prepared[::-1]:
        alone = statistic._compute(Batch(rows, observed.units))
        np.testing.assert_array_equal(statistic._compute(shared), alone)


@pytest.mark.parametrize("name", [n for n, s in REGISTRY.items() if s._facts.sign])
@pytest.mark.parametrize("nobs", [11, 180, 5002, 70_001])
@pytest.mark.parametrize("rounded", [False, True])
def test_a_mirrored_sample_has_an_index_of_zero(name, nobs, rounded):
    rng = np.random.default_rng(0)
    half = np.clip(rng.normal(0, 20_000, nobs // 2), -45_000, 45_000)
    half = half.round() if rounded else half
    values = rng.permutation(np.r_[half, -half, [0] * (nobs % 2)])
    scale = values.std() ** REGISTRY[name]._facts.degree
    assert abs(index(registered(name, nobs), values)) < 1e-12 * scale
