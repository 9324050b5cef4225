"""The manual shows the figures that the forecast benchmarks stored."""

import pandas as pd
import pytest

from benchmarks.forecasts import tables
from benchmarks.forecasts.__main__ import RESULTS, STUDIES
from benchmarks.markdown import DOCS, with_tables


@pytest.mark.parametrize("name", STUDIES)
def test_the_manual_shows_the_stored_figures(name):
    page = (DOCS / "forecast_accuracy.md").read_text("utf-8")
    frames = getattr(tables, name)(pd.read_csv(RESULTS / f"{name}.csv"))
    assert with_tables(page, name, frames) == page
