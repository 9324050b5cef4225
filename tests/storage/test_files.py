"""A save that fails loses nothing, and one that succeeds changes only the content."""

import os
import pickle
import stat

import numpy as np
import pytest

from sm_symmetry import SymmetryResults, SymmetryTest

resource = pytest.importorskip("resource", reason="limits on files need POSIX")
VALUES = np.random.default_rng(0).normal(size=5000)
SMALL, LARGE = (SymmetryTest(VALUES[:n]).fit(19, rng=0) for n in (100, 5000))


def test_a_save_that_fails_halfway_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "results.pkl"
    SMALL.save(path)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"results\.pkl"):
            LARGE.save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert SymmetryResults.load(path).nobs == 100
    assert os.listdir(tmp_path) == ["results.pkl"]


def test_a_folder_that_cannot_take_the_file_is_named(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        SMALL.save(tmp_path / "absent" / "results.pkl")
    assert caught.value.filename == str(tmp_path.resolve() / "absent")


def test_a_file_keeps_its_mode_and_a_link_stays_a_link(tmp_path):
    path, link = tmp_path / "results.pkl", tmp_path / "latest.pkl"
    SMALL.save(path)
    path.chmod(0o600)
    link.symlink_to(path)
    LARGE.save(link)
    assert link.is_symlink()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert SymmetryResults.load(str(path)).nobs == 5000


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        SMALL.save(path)
        assert pickle.load(pipe).nobs == 100
    assert path.is_fifo()
