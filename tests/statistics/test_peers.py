"""Agreement with R packages; tests/data/README.md defines their quantities."""

import math
from pathlib import Path

import pandas as pd
import pytest

from sm_symmetry import SymmetryTest, statistics

DATA = Path(__file__).parents[1] / "data"
PEERS = pd.read_csv(DATA / "peer_values.csv", index_col="quantity").drop(columns="peer")
UNTIED = ["skewed25", "heavy60", "ar1skew101"]
# For even n the peer averages the two middle values, and we take the lower.
ODD = ["skewed25", "ar1skew101"]


def load(sample):
    return pd.read_csv(DATA / f"{sample}.csv")["x"], PEERS[sample]


@pytest.mark.parametrize("sample", PEERS)
def test_values_in_which_ties_play_no_part(sample):
    x, peer = load(sample)
    root_n = math.sqrt(len(x))
    expected = {
        statistics.Skewness(): root_n * peer["skewness"],
        statistics.HenzeKlarMeintanis(): math.sqrt(math.pi) * peer["FM_z_over_sqrt2"],
        statistics.Sign(): -peer["SGN"],
        statistics.Triples(): root_n * peer["triples_eta_hat"],
        statistics.LSkewness(): peer["L_skewness"],
        statistics.KolmogorovSmirnov(): peer["KS_mean_centred"],
    }
    for statistic, value in expected.items():
        assert statistic(x) == pytest.approx(value, rel=1e-7), statistic


@pytest.mark.parametrize("sample", UNTIED)
def test_values_for_which_the_peer_does_not_split_ties(sample):
    x, peer = load(sample)
    factor = -(len(x) - 1) / (2 * len(x))
    expected = {
        statistics.Wilcoxon(): factor * peer["WCX_mean_centred"],
        statistics.Wilcoxon("median"): factor * peer["WCX_lower_median_centred"],
        statistics.CramerVonMises(): peer["RW_mean_centred"],
    }
    for statistic, value in expected.items():
        assert statistic(x) == pytest.approx(value, rel=1e-12), statistic


@pytest.mark.parametrize("sample", PEERS)
def test_hellinger_distance(sample):
    x, peer = load(sample)
    for width, quantity in [(0.4, "Srho_bw0.4"), (peer["bw_SJ"], "Srho_bwSJ")]:
        statistic = statistics.Hellinger(bandwidth=width * x.std(ddof=1))
        assert statistic(x) == pytest.approx(peer[quantity], rel=1e-3)


@pytest.mark.parametrize("sample", ODD)
@pytest.mark.parametrize(
    ("name", "test"), [("S3", "CM"), ("S4", "MGG"), ("S5", "Mira")]
)
@pytest.mark.parametrize("alternative", ["two-sided", "right"])
def test_asymptotic_pvalues(sample, name, test, alternative):
    x, peer = load(sample)
    results = SymmetryTest(x, name, "asymptotic", alternative=alternative).fit()
    expected = peer[f"{test}_p_{alternative.replace('-', '_')}"]
    assert results.pvalue == pytest.approx(expected, rel=1e-5)
