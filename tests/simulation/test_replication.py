from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

from benchmarks.replication import report
from benchmarks.replication.__main__ import PAPERS
from benchmarks.replication.order import aic_order
from benchmarks.replication.paper import share_beyond
from sm_symmetry.simulation import ARMA
from tests.monte_carlo import RISK

SAMPLES = 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "query"),
    [
        ("lupi_ordine_2001", "table == 1 and phi == 0.8 and theta == 0.5"),
        ("bastianin_manera_2020", "nobs == 160 and rho == 0.5 and noise == 'S2'"),
        ("bastianin_manera_2020", "nobs == 160 and rho == 0.5 and noise == 'A2'"),
        ("psaradakis_2016", "nobs == 300 and d == 0.25 and noise == 'A2'"),
        ("bai_ng_2001", "nobs == 100 and model == 'ar1' and noise in ('S1', 'A2')"),
        (
            "psaradakis_vavra_2019",
            "nobs == 150 and method == 'sieve' and process == 'M4' and noise == 'A1'",
        ),
    ],
)
def test_some_cells_agree_with_the_paper(key, query):
    paper = PAPERS[key]
    cells = paper.replicate(paper.published().query(query), SAMPLES)
    assert len(cells) >= 4
    for cell in cells.itertuples():
        ours = round(cell.obtained * SAMPLES)
        theirs = round(cell.published * paper.samples)
        counts = [[ours, SAMPLES - ours], [theirs, paper.samples - theirs]]
        assert stats.fisher_exact(counts).pvalue > RISK, cell


@pytest.mark.parametrize("paper", PAPERS.values(), ids=PAPERS)
def test_the_stored_rates_cover_every_published_cell(paper):
    published = paper.published()
    published = published[
        [paper.cell(row) is not None for row in published.itertuples()]
    ]
    stored = pd.read_csv(paper.obtained_path).rename(columns={"published": "rate"})
    pd.testing.assert_frame_equal(stored[published.columns], published)
    assert stored["samples"].min() >= 400


def test_agreement_is_three_standard_errors_plus_rounding():
    # At 0.50 against 0.59, three standard errors are 0.0877; rounding adds 0.005.
    cells = pd.DataFrame({"published": 0.5, "obtained": [0.59, 0.595], "samples": 400})
    paper = PAPERS["psaradakis_vavra_2019"]
    assert paper.agrees(cells).tolist() == [True, False]
    table = report.summarize(paper, cells.assign(statistic="S1", noise=["N", "A1"]))
    assert table.iloc[-1].tolist() == [
        "All",
        2,
        "50.0%",
        "0.590 (0.500)",
        "0.595 (0.500)",
    ]


def test_the_papers_pvalue_rules():
    results = SimpleNamespace(
        statistic=0.3, null_distribution=[-0.5, 0, 0.1 + 0.2, 0.4]
    )
    assert share_beyond(results) == 0.5
    assert share_beyond(results, count_ties=True) == 0.75
    assert share_beyond(results, upper_tail=True) == 0.25


@pytest.mark.parametrize("seed", range(5))
def test_the_order_minimises_the_criterion_of_separate_fits(seed):
    sample = ARMA(0.6, 0.8)(60, seed)

    def criterion(order):
        fitted = AutoReg(sample - sample.mean(), order, trend="n").fit()
        return np.log(fitted.resid @ fitted.resid / fitted.df_resid) + 2 * order / 60

    assert aic_order(sample, 50) == aic_order(sample, 29)
    assert aic_order(sample, 20) == min(range(1, 21), key=criterion)
