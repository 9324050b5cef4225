import re

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import empirical
from benchmarks.calibration import fitted_designs, fresh_nulls, hard_nulls, studies
from benchmarks.replication import variants
from tests.monte_carlo import highest_rate


@pytest.fixture
def levels():
    growth = np.random.default_rng(0).gamma(2, 0.01, (80, 7))
    frame = pd.DataFrame(np.exp(growth.cumsum(0)), columns=list(empirical.PSARADAKIS))
    frame.iloc[:20, 3] = np.nan  # A series that starts late.
    return frame


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("file", [empirical.MADDISON, empirical.QUARTERLY])
def test_empirical_tables_come_from_the_folder(tmp_path, capsys, levels, file):
    levels.to_csv(tmp_path / file)
    levels.to_csv(tmp_path / empirical.RATES)
    empirical.main([str(tmp_path)])
    printed = capsys.readouterr().out
    skewness = float(re.search(r"\| italy \| (\S+)", printed)[1])
    expected = stats.skew(np.log(levels["italy"]).diff().dropna())
    assert skewness == pytest.approx(expected, abs=1e-3)
    assert "Skipped" in printed
    assert "(3.968)" in printed


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.drop(columns="japan"), "lacks the columns japan"),
        (lambda frame: frame[::-1], "oldest first"),
        (lambda frame: frame - 2, "positive levels"),
        (lambda frame: frame.drop(index=40).reindex(frame.index), "no gaps"),
    ],
)
def test_a_file_in_the_wrong_format_is_explained(tmp_path, levels, spoil, message):
    spoil(levels).to_csv(tmp_path / empirical.RATES)
    with pytest.raises(SystemExit, match=message):
        empirical.main([str(tmp_path)])


def test_a_folder_without_data_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        empirical.main([str(tmp_path)])
    assert "holds none of" in capsys.readouterr().err


def test_the_ratio_of_summed_spacings_is_a_quantile_skewness():
    sample = np.sort(np.random.default_rng(0).exponential(size=151))
    low, middle, high = sample[[7, 75, 143]]
    expected = (2 * middle - low - high) / (high - low)
    assert variants.ratio_of_sums(sample) == pytest.approx(expected)


def test_the_conditional_study_runs_on_every_fitted_design(tmp_path):
    rates = studies.conditional(tmp_path / "study", samples=2, rng=0)
    joint = rates.query("test == 'joint'")
    null = joint[joint["process"].isin(fitted_designs.SYMMETRIC)]
    assert joint["samples"].eq(2).all()
    assert null["rate"].mean() <= highest_rate(0.08, 2 * len(null))


def test_the_studies_processes_draw_the_same_in_a_worker():
    def draw(processes):
        return [process(40, np.random.default_rng(0)) for process in processes]

    processes = [*hard_nulls.ALL.values(), *fresh_nulls.FRESH.values()]
    (drawn,) = joblib.Parallel(2)([joblib.delayed(draw)(processes)])
    np.testing.assert_array_equal(drawn, draw(processes))
