import warnings

import joblib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sm_symmetry import SymmetryTest
from sm_symmetry.exceptions import InfeasibleTestError, SymmetryWarning
from sm_symmetry.simulation import ARMA, Exponential, Normal, rejection_rates
from sm_symmetry.statistics import Skewness
from tests.monte_carlo import highest_rate, lowest_rate

LEVELS = [0.1, 0.3, 0.5, 0.7]


def z_test(sample, rng):
    return stats.norm.sf(sample.sum() / np.sqrt(len(sample)))


def coin(sample, rng):
    return rng.random()


def study(processes=None, tests=(z_test, coin), nobs=(10, 20), **options):
    options = {"samples": 60, "alpha": LEVELS, "rng": 0} | options
    return rejection_rates(processes or [Normal(), ARMA(0.5)], tests, nobs, **options)


def test_rates_match_the_exact_power_of_the_z_test():
    rates = study(lambda n, rng: rng.normal(0.3, 1, n), z_test, samples=1010)
    power = stats.norm.sf(stats.norm.isf(rates.alpha) - 0.3 * np.sqrt(rates.nobs))
    assert (rates.rate >= lowest_rate(power, 1010)).all()
    assert (rates.rate <= highest_rate(power, 1010)).all()
    np.testing.assert_allclose(rates.mcse, stats.bernoulli.std(rates.rate) / 1010**0.5)
    assert set(rates.samples) == {1010}
    assert set(rates.failures) == {0}


def test_the_default_test_holds_its_level_and_has_power():
    rates = rejection_rates([Normal(), Exponential()], nobs=80, samples=200, rng=0)
    assert rates.process.tolist() == ["Normal()", "Exponential()"]
    assert rates.test.tolist() == ["triples"] * 2
    assert rates.rate[0] <= highest_rate(0.05, 200)
    assert rates.rate[1] > 0.9


def test_statistics_are_taken_by_name_or_as_objects_and_use_reps():
    options = {"nobs": 30, "samples": 30, "reps": 19, "alpha": [0.049, 0.2]}
    rates = study(Exponential(), ["S1", Skewness()], **options)
    assert rates.test.unique().tolist() == ["S1", "skewness"]
    assert rates.rate[0] == rates.rate[2] == 0  # 19 replicates cannot give p < 0.05
    assert rates.rate[1] == rates.rate[3] > 0


def test_a_pvalue_equal_to_the_level_rejects():
    assert study(tests=lambda x, rng: 0.3, nobs=10).rate.tolist() == [0, 1, 1, 1] * 2


@given(st.integers(0, 2**64), st.integers(1, 30))
def test_a_point_does_not_depend_on_the_rest_of_the_design(seed, samples):
    options = {"rng": seed, "samples": samples}
    whole = study(**options).set_index(["process", "nobs", "test", "alpha"])
    part = study(ARMA(0.5), coin, 20, **options).set_index(whole.index.names)
    pd.testing.assert_frame_equal(whole.loc[part.index], part)


def test_tests_share_samples_that_never_repeat():
    first, second = [], []

    def vandal(sample, rng):
        first.append(sample[0])
        sample[:] = 0
        return rng.random()

    study(
        {"a": Normal(), "b": Normal()}, [vandal, lambda x, r: second.append(x[0]) or 1]
    )
    assert first == second
    assert len(set(first)) == 2 * 2 * 60


def test_the_seed_matters_and_global_state_does_not():
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert not study(rng=1).equals(study(rng=2))
    np.testing.assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002


@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_backends_agree(backend):
    with joblib.parallel_config(backend):
        pd.testing.assert_frame_equal(study(n_jobs=2), study())


def test_dask_agrees_and_keeps_a_checkpoint(tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = {"processes": False, "threads_per_worker": 2, "dashboard_address": None}
    with distributed.Client(n_workers=1, **cluster), joblib.parallel_config("dask"):
        rates = study(n_jobs=-1, checkpoint=tmp_path / "study")
    pd.testing.assert_frame_equal(rates, study())
    assert len((tmp_path / "study").read_text().splitlines()) == 1 + 2 * 2 * 3


def test_named_pvalues_get_their_own_rows():
    def both(sample, rng):
        return {"t": stats.ttest_1samp(sample, 0), "z": z_test(sample, rng)}

    def labels(tests):
        return study(tests=tests, samples=2).test.unique().tolist()

    assert labels([both, coin]) == ["t", "z", "coin"]
    assert labels({"x": both, "y": coin}) == ["x/t", "x/z", "y"]
    assert labels([both, lambda x, r: {"z": 1}]) == ["both/t", "both/z", "<lambda>/z"]
    named = study(tests=both, samples=20).query("test == 'z'")
    assert named.rate.tolist() == study(tests=z_test, samples=20).rate.tolist()


def refuse():
    raise InfeasibleTestError("constant")


@pytest.mark.parametrize("failure", [lambda: {"p": np.nan}, dict, refuse])
def test_failures_are_counted_apart_with_one_warning(failure):
    def test(sample, rng):
        return {"p": 0.0} if sample[0] > 0 else failure()

    with pytest.warns(SymmetryWarning, match="no p-value") as caught:
        rates = study(tests=test)
    assert len(caught) == 1
    assert (rates.rate == 1).all()
    assert (rates.failures > 0).all()
    assert (rates.samples + rates.failures == 60).all()


def test_samples_that_are_all_too_short_give_no_rate():
    with pytest.warns(SymmetryWarning, match="3 of 3, for test 'triples'"):
        rates = rejection_rates(Normal(), nobs=5, samples=3)
    assert rates.rate.isna().all()


def test_a_fault_stops_the_study_and_says_where():
    with pytest.raises(ZeroDivisionError) as caught:
        study(tests={"broken": lambda x, rng: 1 / 0})
    assert "test 'broken' on sample 0 of 'Normal()'" in caught.value.__notes__[0]


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_only_the_packages_own_warnings_are_hidden(n_jobs):
    def noisy(sample, rng):
        SymmetryTest(np.arange(50.0)).fit(1)  # warns of a trend
        warnings.warn("other", FutureWarning, stacklevel=1)
        return 0.5

    with pytest.warns(FutureWarning) as caught, joblib.parallel_config("threading"):  # noqa: PT031
        filters = list(warnings.filters)
        study(tests=noisy, n_jobs=n_jobs)
        assert warnings.filters == filters
    assert {warning.category for warning in caught} == {FutureWarning}


def test_progress_counts_samples(capsys):
    study(progress=True)
    assert "240/240" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"processes": "M1"}, "each of processes must be a process"),
        ({"processes": Normal}, "each of processes must be a process"),
        ({"processes": [Normal(), Normal()]}, "pass a dict"),
        ({"processes": lambda n, rng: np.ones(3)}, "nobs=10 rows"),
        ({"tests": []}, "tests must be one value or several"),
        ({"tests": "tripples"}, "Did you mean 'triples'"),
        ({"tests": 3}, "each of tests must be"),
        ({"tests": lambda x, rng: x[0] > 0}, "What a test returns must be a p-value"),
        ({"tests": lambda x, rng: None}, "What a test returns must be a p-value"),
        ({"tests": lambda x, rng: 1.96}, "between 0 and 1"),
        ({"nobs": [100.5]}, "nobs must be an integer"),
        ({"alpha": 5}, "alpha must be"),
        ({"samples": 0}, "samples must be"),
        ({"reps": 0}, "reps must be"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"progress": "yes"}, "progress must be"),
        ({"checkpoint": True}, "checkpoint must be"),
        ({"checkpoint": "."}, "not a folder"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        study(**options)
