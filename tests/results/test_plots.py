import io
import itertools
import sys

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryComparison,
    SymmetryTest,
    diagnose,
    symmetry_table,
)
from tests.monte_carlo import highest_rate, lowest_rate

NAME = r"$\bad{$ & 5%_{x}"
DATA = pd.Series(np.random.default_rng(0).exponential(size=150), name=NAME)
FITS = {
    "marginal": (3, lambda: SymmetryTest(DATA).fit(99, rng=0)),
    "conditional": (2, lambda: ConditionalSymmetryTest(DATA).fit(99, rng=0)),
    "reversibility": (1, lambda: ReversibilityTest(DATA).fit(99, rng=0)),
    "table": (1, lambda: symmetry_table({NAME: DATA, "c": [1] * 9}, reps=99, rng=0)),
}


@pytest.fixture(autouse=True)
def never_shown(monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: pytest.fail("show was called"))
    yield
    plt.close("all")


@pytest.mark.parametrize("kind", FITS)
def test_plot_renders_names_as_text_and_leaves_style_alone(kind):
    plt.close(plt.figure())  # the first figure settles the backend
    style = dict(mpl.rcParams)
    figure = FITS[kind][1]().plot()
    figure.savefig(io.BytesIO(), dpi=30)
    texts = [text.get_text().replace(r"\$", "$") for text in figure.findobj(Text)]
    assert any(NAME in text for text in texts)
    assert dict(mpl.rcParams) == style


@pytest.mark.parametrize("kind", FITS)
def test_plot_draws_in_a_given_figure_or_axes(kind):
    panels, fit = FITS[kind]
    results, empty, divided = fit(), Figure(), Figure()
    axes = divided.subplots(1, panels)
    assert results.plot(fig=empty) is empty
    assert results.plot(ax=axes) is divided
    assert all(ax.has_data() for ax in [*empty.axes, *np.ravel(axes)])
    assert not plt.get_fignums()
    with pytest.raises(ValueError, match="ax must be"):
        results.plot(ax=Figure().subplots(1, 4))


@pytest.mark.parametrize("kind", FITS)
def test_missing_matplotlib_names_the_extra(kind, monkeypatch):
    results = FITS[kind][1]()
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(ImportError, match=r"sm-symmetry\[plot\]"):
        results.plot()


def test_marginal_plot_shows_the_results():
    results = FITS["marginal"][1]()
    _, gap, null = results.plot(fig=Figure()).axes
    shares, gaps = gap.lines[-1].get_data()
    ordered = np.sort(DATA).clip(*np.sort(DATA)[[1, -2]])
    assert shares[0] == 4
    middle = ordered[6:-6].mean()
    assert gaps[0] == pytest.approx(
        ordered[-6:].mean() - middle - (middle - ordered[:6].mean())
    )
    assert null.lines[-1].get_xdata()[0] == results.statistic


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize(
    "test",
    [
        SymmetryTest(DATA[:10]),
        SymmetryTest(DATA.round()),
        SymmetryTest(DATA > 2),
        SymmetryTest([*DATA, 1e12]),
        SymmetryTest(DATA, center=1, alternative="left"),
        SymmetryTest(DATA, "bai_ng", "asymptotic"),
        ConditionalSymmetryTest(DATA, "triples"),
        ReversibilityTest(DATA, [3]),
    ],
    ids=range(8),
)
def test_awkward_cases_draw_finite_axes(test):
    figure = test.fit(9, rng=0).plot(fig=Figure())
    assert np.isfinite([ax.axis() for ax in figure.axes]).all()


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("name", ["a", "Consumer prices, all urban areas"])
def test_warnings_stay_inside_the_figure_beside_wide_labels(name):
    levels = DATA.cumsum()
    test = SymmetryComparison(levels.rename(name), levels.rename("b") ** 2)
    figure = test.fit().plot()
    figure.draw_without_rendering()
    (note,) = (text for text in figure.axes[0].texts if "Warning" in text.get_text())
    assert all(figure.bbox.contains(*at) for at in note.get_window_extent().corners())


def test_a_small_table_plots_each_index_with_its_interval():
    columns = dict(enumerate(np.random.default_rng(0).gamma(9, size=(3, 100))))
    table = symmetry_table(columns, ["triples", "l_skewness"], reps=99, rng=0)
    frames = table.to_frame().groupby("test", sort=False)
    for axes, (_, rows) in zip(table.plot(fig=Figure()).axes, frames, strict=True):
        assert [line.get_xdata()[0] for line in axes.lines[:3]] == list(
            rows["estimate"]
        )
        ends = [lines.get_segments()[0][:, 0] for lines in axes.collections]
        np.testing.assert_allclose(ends, rows[["lower", "upper"]])


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (0, 2e4), (5e4, 3e3), (0, 2e-4)])
def test_the_labels_of_a_histogram_do_not_collide(shift, scale):
    values = shift + scale * np.random.default_rng(0).normal(size=200)
    figure = SymmetryTest(values).fit(19).plot(fig=Figure((9, 3), layout="constrained"))
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


@pytest.mark.parametrize("size", [12, 60])
def test_the_tail_plot_shows_the_largest_shock(size):
    shocks = np.r_[np.random.default_rng(0).normal(size=3000), -size]
    tails = ConditionalSymmetryTest(shocks).fit(19).plot(fig=Figure()).axes[0]
    (down,) = (line for line in tails.lines if line.get_label() == "shocks down")
    expected = (size + shocks.mean()) / shocks.std(ddof=1)
    assert down.get_ydata().max() == pytest.approx(expected)
    assert tails.get_ylim()[1] > expected


def band_of(axes):
    """Return the upper edge of a band about zero, by its horizontal position."""
    corners = pd.DataFrame(axes.collections[0].get_paths()[0].vertices)
    np.testing.assert_allclose(corners[1].min(), -corners[1].max())
    return corners.groupby(0)[1].max()


def test_the_band_of_the_tails_holds_95_percent_of_symmetric_samples():
    x = np.random.default_rng(0).laplace(size=99)
    results = SymmetryTest(x, method="sign_flip").fit(19, rng=0)
    band = band_of(results.plot(fig=Figure()).axes[1])
    signs = np.random.default_rng(1).choice([-1, 1], (20_000, 99))
    flipped = np.sort(signs * (x - x.mean()))
    for depth in (5, 20, 40):
        low, middle, high = (
            part.mean(axis=1) for part in np.split(flipped, [depth, -depth], axis=1)
        )
        outside = np.abs(high + low - 2 * middle) > band[100 * depth / 99]
        # The band rests on 399 replicates.
        assert lowest_rate(0.05, 399) < outside.mean() < highest_rate(0.05, 399)


def test_the_band_of_the_autocorrelations_is_the_usual_one_for_equal_sizes():
    shocks = np.random.default_rng(0).permutation(np.repeat([-1.0, 1.0], 200))
    figure = diagnose(AutoReg(shocks, 0).fit(), reps=1, rng=0).plot(fig=Figure())
    band = band_of(figure.axes[0])
    assert band[1] == pytest.approx(stats.norm.isf(0.025) * np.sqrt(399) / 400)


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_a_diagnosis_shows_only_the_checks_that_apply():
    diagnosis = diagnose(DATA.cumsum(), reps=1, rng=0)
    assert "steepness" not in str(diagnosis.summary())
    assert "steepness" in diagnosis.to_frame()["check"].tolist()
    for ax in (None, *(Figure().subplots(1, count) for count in (4, 5))):
        shown = [own for own in diagnosis.plot(ax=ax).axes if own.get_visible()]
        titles = [own.get_title().partition(":")[0] for own in shown]
        assert titles == ["Skew", "Shocks", "Reversibility", "Over time"]
        assert shown[0].get_ylabel() == "right tail less left tail"
