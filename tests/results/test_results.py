"""The interface that all results share, and their summaries."""

import csv
import io
import pickle
import re
import warnings
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.iolib.summary import Summary
from statsmodels.iolib.summary2 import summary_col

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityResults,
    ReversibilityTest,
    SymmetryResults,
    SymmetryTest,
    symmetry_table,
)
from sm_symmetry.resampling._registry import SCHEMES

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
RIGHT = np.random.default_rng(0).exponential(size=120)
EVEN = np.random.default_rng(0).permutation(np.r_[RIGHT, -RIGHT])
MODELS = {SymmetryTest: 1, ConditionalSymmetryTest: 1, ReversibilityTest: 4}
HOSTILE = ["<b>a,b</b> & 5%_{x}", "=1+1", '@a "b"\n$x^2$ \\end{tabular}', "-2+3", "+A1"]


def summaries(name):
    series = pd.Series(RIGHT, name=name)
    for model in MODELS:
        yield model(series).fit(19, rng=0)
    yield symmetry_table({name: np.r_[np.nan, RIGHT], "flat": [1] * 20}, reps=19, rng=0)


def verdict(data, *args, alpha=0.05, **options):
    summary = SymmetryTest(data, *args, **options).fit(99, rng=0).summary(alpha)
    return summary.extra_txt.split("\n")[0]


@pytest.mark.parametrize(("model", "rows"), MODELS.items())
@pytest.mark.parametrize("container", [np.array, pd.Series])
def test_members_and_shapes(model, rows, container):
    results = model(container(RIGHT)).fit(39, rng=0)
    statistic, pvalue = results
    assert (type(statistic), type(pvalue), type(results.nobs)) == (float, float, int)
    for member in (results.params, results.bse, results.tvalues, results.pvalues):
        assert type(member) is type(container(RIGHT))
        assert member.shape == (rows,)
    assert results.conf_int().shape == (rows, 2)
    assert isinstance(results.conf_int(), pd.DataFrame) == (container is pd.Series)
    np.testing.assert_allclose(results.tvalues, results.params / results.bse)
    assert results.null_distribution.shape == (39,)
    assert results.to_frame()["estimate"].tolist() == list(results.params)
    assert isinstance(results.summary(), Summary)
    assert "\n" not in repr(results)
    assert f"{pvalue:.3f}" in repr(results)


def test_results_are_immutable():
    results = SymmetryTest(RIGHT).fit(19, rng=0)
    before = str(results.summary())
    with pytest.raises(AttributeError, match="immutable"):
        results.pvalue = 0.5
    with pytest.raises(ValueError, match="read-only"):
        results.null_distribution[0] = 0
    results.params[0] = results.model.endog[0] = results.critical_values["5%"] = 9
    assert str(results.summary()) == before


@pytest.mark.parametrize("container", [np.array, pd.Series])
def test_summary_col_takes_all_results(container):
    fits = [model(container(RIGHT)).fit(199, rng=0) for model in MODELS]
    ols = sm.OLS(RIGHT, np.ones(120)).fit()
    text = summary_col([*fits, ols], stars=True).as_text()
    assert f"{np.asarray(fits[0].params)[0]:.4f}***" in text
    for label in ("Triples index", "L-skewness", "lag 4", "const"):
        assert label in text


@pytest.mark.parametrize("model", MODELS)
def test_save_and_load(model, tmp_path):
    results = model(pd.Series(RIGHT), statistic="sign").fit(19)
    buffer = io.BytesIO()
    for target in (tmp_path / "a.pkl", str(tmp_path / "b.pkl"), buffer):
        results.save(target)
        buffer.seek(0)
        assert str(type(results).load(target).summary()) == str(results.summary())


def test_load_refuses_other_objects_and_newer_formats(monkeypatch):
    results = SymmetryTest(RIGHT).fit(19)
    with pytest.raises(TypeError, match="holds SymmetryResults"):
        ReversibilityResults.load(io.BytesIO(pickle.dumps(results)))
    with monkeypatch.context() as patch:
        patch.setattr("sm_symmetry.storage.FORMAT_VERSION", 99)
        future = pickle.dumps(results)
    with pytest.raises(ValueError, match=r"format 99.*Upgrade"):
        SymmetryResults.load(io.BytesIO(future))


def test_verdicts_say_whether_which_way_and_how_surely():
    assert verdict(RIGHT) == (
        "Verdict: skewed to the right, significant at the 5% level (p = 0.010)."
    )
    assert "skewed to the left" in verdict(-RIGHT, "S11")
    assert "skewed to the left" in verdict(-RIGHT, "hellinger")
    assert "no evidence of asymmetry at the 5%" in verdict(EVEN)
    assert "cannot tell at the 0.1%" in verdict(RIGHT, alpha=0.001)
    assert "no evidence of left skew" in verdict(RIGHT, alternative="left")
    assert "lie to the left of 3" in verdict(EVEN, center=3)
    assert "asymmetric about 3," in verdict(RIGHT, "distance_skewness", center=3)


def test_summary_cautions_about_short_series_and_few_replicates():
    assert (
        "40 observations are few" in SymmetryTest(RIGHT[:40]).fit().summary().extra_txt
    )
    with warnings.catch_warnings(action="error"):
        (caution,) = SymmetryTest(RIGHT[:40]).fit(1).warnings
    assert caution.startswith("40 observations are few")
    assert "are few" not in SymmetryTest(RIGHT).fit().summary().extra_txt
    assert "Raise reps" in SymmetryTest(RIGHT).fit(9).summary().extra_txt


def test_summaries_fit_78_columns():
    dated = pd.Series(RIGHT * 1e40, pd.date_range("2020", periods=120), name="x" * 200)
    fits = [*summaries("long name " * 20), symmetry_table(dated, "all", reps=19)]
    fits += [ReversibilityTest(dated, statistic="psi1").fit(19)]
    fits += [SymmetryTest(dated, "S3", method).fit(19) for method in SCHEMES]
    fits += symmetry_table(dated, "all", reps=19).results.values()
    for results in fits:
        assert max(map(len, results.summary().as_text().splitlines())) <= 78


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text_in_html(name):
    for results in summaries(name):
        summary = results.summary()
        for html in (
            summary.as_html(),
            results._repr_html_(),
            summary.tables[0].as_html(),
        ):
            page = Page(html)
            assert name.replace("\n", " ") in page.text
            assert page.tags <= {
                "table",
                "caption",
                "tr",
                "th",
                "td",
                "p",
                "br",
                "span",
            }


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text_in_csv(name):
    for results in summaries(name):
        rows = list(csv.reader(io.StringIO(results.summary().as_csv())))
        cells = [cell for row in rows for cell in row]
        assert name.replace("\n", " ") in [cell.removeprefix("'") for cell in cells]
        assert not any(re.match(r"[=+@]|-\d\+", cell) for cell in cells)


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text_in_latex(name):
    plain = [results.summary().as_latex() for results in summaries("plain")]
    for results, reference in zip(summaries(name), plain, strict=True):
        latex = results.summary().as_latex()
        for special in (r"(?<!\\)[&%_^$#<>]", r"\\end\{"):
            assert re.findall(special, latex) == re.findall(special, reference)
        assert "%" not in latex.replace(r"\%", "")
