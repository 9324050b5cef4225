import functools
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sm_symmetry.simulation import ARMA, Exponential, Normal, rejection_rates

SAMPLES = 110
TOTAL = 2 * SAMPLES
seen = []


def logged_test(sample, rng):
    seen.append(sample[0])
    if len(seen) == int(os.environ.get("KILL_AT_SAMPLE", 0)):
        os.kill(os.getpid(), signal.SIGKILL)
    return rng.random() if sample[0] > 0 else rng.random() ** 2


def study(path, **options):
    seen.clear()
    design = {
        "processes": {"x": ARMA(0.5), "y": lambda n, rng: rng.normal(size=n)},
        "tests": {"test": logged_test},
        "nobs": 12,
        "samples": SAMPLES,
        "alpha": [0.2, 0.5],
        "rng": 0,
    }
    return rejection_rates(**design | options, checkpoint=path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "study.jsonl"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_study_resumes_with_nothing_lost_or_counted_twice(path):
    child = subprocess.run(
        [sys.executable, "-c", f"import {__name__} as t; t.study({str(path)!r})"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"KILL_AT_SAMPLE": "140"},
        check=False,
    )
    assert child.returncode == -signal.SIGKILL
    expected, everything = study(None), list(seen)
    left_behind = path.read_bytes()

    pd.testing.assert_frame_equal(study(path), expected)
    checked = everything[:75:25]
    assert seen == [*checked, everything[SAMPLES], *everything[SAMPLES + 25 :]]

    path.write_bytes(left_behind[:-7])  # As if killed while writing.
    pd.testing.assert_frame_equal(study(path), expected)
    assert seen == checked + everything[SAMPLES:]
    pd.testing.assert_frame_equal(study(path), expected)
    assert len(seen) == 2 * len(checked)


def test_the_last_record_may_be_torn_anywhere(path):
    expected = study(path, samples=27)
    whole = path.read_bytes()
    for lost in range(1, len(whole.splitlines()[-1]) + 2):
        path.write_bytes(whole[:-lost])
        pd.testing.assert_frame_equal(study(path, samples=27), expected)
        assert len(seen) == (4 if lost == 1 else 3 + 2)


def test_repeated_records_count_once(path):
    expected = study(path)
    header, *records = path.read_text().splitlines(keepends=True)
    path.write_text("".join([header, *records[::-1], *records]))
    pd.testing.assert_frame_equal(study(path), expected)


def test_an_unseeded_study_keeps_its_seed(path):
    expected = study(path, rng=None)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:3]))
    pd.testing.assert_frame_equal(study(path, rng=None), expected)
    assert len(seen) == TOTAL - 50 + 2


def test_an_empty_file_is_a_fresh_start(tmp_path):
    (tmp_path / "empty").touch()
    pd.testing.assert_frame_equal(study(tmp_path / "empty"), study(None))


def shifted(mean):
    return lambda n, rng: rng.normal(mean, 1, n)


def drawn_from(law):
    return lambda n, rng: law.rvs(n, random_state=rng)


def scaled(sample, rng, power):
    return rng.random() ** power


@pytest.mark.parametrize(
    ("argument", "before", "after"),
    [
        ("rng", 0, 1),
        ("nobs", 12, 13),
        ("samples", 5, 6),
        ("alpha", 0.05, 0.1),
        ("reps", 19, 39),
        ("processes", Normal(), ARMA(0.5)),
        ("processes", {"x": ARMA(0.5)}, {"x": ARMA(0.6)}),
        ("processes", shifted(0), shifted(1)),
        ("processes", shifted(np.zeros(12)), shifted(np.ones(12))),
        ("processes", shifted(pd.Series([0.0])), shifted(pd.Series([1.0]))),
        ("processes", drawn_from(stats.t(5)), drawn_from(stats.t(6))),
        ("processes", *(drawn_from(stats.skewnorm(a=a)) for a in (0, 20))),
        ("processes", shifted([0.0]), shifted([1.0])),
        ("processes", ARMA(noise=shifted(0)), ARMA(noise=shifted(1))),
        ("tests", lambda x, rng: 0.1, lambda x, rng: 0.2),
        ("tests", {"t": "triples"}, {"t": "skewness"}),
        (
            "tests",
            functools.partial(scaled, power=1),
            functools.partial(scaled, power=2),
        ),
    ],
)
def test_another_design_is_refused_and_the_file_kept(path, argument, before, after):
    study(path, **{"samples": 2, argument: before})
    kept = path.read_bytes()
    with pytest.raises(ValueError, match=f"another design.* {argument}"):
        study(path, **{"samples": 2, argument: after})
    study(path, **{"samples": 2, argument: before})
    assert path.read_bytes() == kept


def test_a_tests_own_counter_is_not_part_of_the_design(path):
    calls = 0

    def counting(sample, rng):
        nonlocal calls
        calls += 1
        if calls == 60:
            raise KeyboardInterrupt
        return 0.5

    with pytest.raises(KeyboardInterrupt):
        study(path, tests=counting)
    study(path, tests=counting)
    assert calls == TOTAL + 10 + 2


@pytest.mark.parametrize("content", [b"year,gdp\n1970,3", b"[1]\n", b"\x80\xff\x00"])
def test_someone_elses_file_is_left_alone(tmp_path, content):
    (tmp_path / "data").write_bytes(content)
    with pytest.raises(ValueError, match="not a checkpoint"):
        study(tmp_path / "data")
    assert (tmp_path / "data").read_bytes() == content


def test_another_format_version_is_refused(path):
    study(path, samples=2)
    header = json.loads(path.read_text().splitlines()[0])
    path.write_text(json.dumps(header | {"version": 99}) + "\n")
    with pytest.raises(ValueError, match="format version 99"):
        study(path, samples=2)


def test_a_new_statistic_is_noticed_though_both_pvalues_sit_at_their_floor(path):
    options = {"processes": Exponential(), "nobs": 300, "samples": 2, "reps": 19}
    assert study(path, tests={"t": "triples"}, **options)["rate"].eq(1).all()
    with pytest.raises(ValueError, match="differs in tests"):
        study(path, tests={"t": "l_skewness"}, **options)


def test_a_checkpoint_of_format_1_is_checked_by_its_counts(path):
    expected = study(path)
    header, *records = map(json.loads, path.read_text().splitlines())
    header["design"] |= {"processes": {"x": "a1", "y": "b2"}, "tests": {"test": "c3"}}
    lines = [header | {"version": 1}, *(record[:2] for record in records[:7])]
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    with pytest.raises(ValueError, match="differs in processes or tests"):
        study(path, tests={"test": lambda sample, rng: 0.0})
    pd.testing.assert_frame_equal(study(path), expected)
