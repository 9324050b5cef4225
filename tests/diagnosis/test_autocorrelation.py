"""The check of autocorrelation: its level on right models, and what it names."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.datasets import macrodata

from benchmarks.calibration.diagnosis import UNCORRELATED, first_step
from sm_symmetry import diagnose
from sm_symmetry import simulation as sim
from sm_symmetry.numerics._correlations import lag_correlations
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("ignore")


def seasonal(period, nobs):
    return sim.ARMA((*[0] * (period - 1), 0.7))(nobs, 0)


def note(fitted, **options):
    return diagnose(fitted, reps=1, rng=0, **options).to_frame()["note"][0]


def test_correlations_with_gaps_pair_the_values_that_are_a_lag_apart():
    x = pd.Series(sim.ARMA(0.6)(200, 0)).mask(np.arange(200) % 7 == 3)
    z, present = (x - x.mean()) / x.std(ddof=0), np.flatnonzero(x.notna())
    found, _ = lag_correlations(*[x.dropna().to_numpy()] * 2, present, [1, 5])
    products = {lag: (z * z.shift(lag)).dropna() for lag in (1, 5)}
    expected = [own.sum() / (own.size + lag) for lag, own in products.items()]
    np.testing.assert_allclose(found, expected)


def test_right_models_of_every_kind_are_cleared():
    rng, found = np.random.default_rng(0), []
    for name, design in [*UNCORRELATED.items()] * 8:
        fitted = design.fit(design.process(500, rng))
        equation = 0 if name == "VAR(1)" else None
        diagnosis = diagnose(fitted, equation=equation, reps=1, rng=rng)
        found.append("autocorrelation" in diagnosis.findings)
    assert np.mean(found) <= highest_rate(0.01, len(found))


def test_lags_are_counted_in_time():
    months = pd.period_range("1950-01", periods=900, freq="M")
    gaps = np.random.default_rng(0).random(900) < 0.15
    y = pd.Series(seasonal(12, 900), months).mask(gaps)
    for fitted in (
        sm.tsa.ARIMA(y).fit(),
        sm.tsa.AutoReg(y.dropna(), 0).fit(),
        sm.tsa.AutoReg(y.reset_index(drop=True).dropna(), 0).fit(),
        sm.OLS(y.to_numpy(), np.ones(900), missing="drop").fit(),
    ):
        assert note(fitted).endswith("at lag 12.")
    closed = sm.tsa.AutoReg(y.reset_index(drop=True).dropna(), 1).fit()
    assert "Lags count rows" in diagnose(closed).advice[0]


def test_weekends_are_no_gaps():
    y = pd.Series(seasonal(5, 600), pd.bdate_range("2020", periods=600))
    holidays = y.index[np.random.default_rng(0).random(600) < 0.04]
    assert note(sm.tsa.AutoReg(y.drop(holidays), 0).fit()).endswith("at lag 5.")


def test_a_change_of_spacing_is_named():
    dates = pd.date_range("2000", periods=150, freq="SMS")
    dates = dates.append(pd.date_range("2007", periods=150, freq="D"))
    y = pd.Series(sim.ARMA(0.5)(300, 0), dates)
    for data in (y, sm.tsa.AutoReg(y, 1).fit()):
        assert "from about 14 days to 1," in " ".join(diagnose(data, reps=1).warnings)


def test_a_long_season_comes_from_the_dates_or_from_period():
    y = pd.Series(seasonal(52, 700), pd.date_range("2000", periods=700, freq="W"))
    assert note(sm.tsa.AutoReg(y, 1).fit()).endswith("at lag 52.")
    undated = sm.tsa.AutoReg(y.to_numpy(), 1).fit()
    assert note(undated, period=52).endswith("at lag 52.")
    assert 52 in first_step(diagnose(undated, period=52)).values["lags"]


def test_another_equation_is_named_and_the_remedy_works():
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(size=(400, 2)), columns=["a", "b"]
    )
    frame["a"] += 0.5 * frame["b"].shift(2, fill_value=0)
    first, second = (sm.tsa.VAR(frame).fit(order) for order in (1, 2))
    assert note(first, equation="a") == "Follows b at lag 2."
    assert "to 2" in diagnose(first, equation="a").advice[0]
    assert note(first, equation="b") == note(second, equation="a") == ""


def test_a_line_fitted_to_gdp_needs_a_difference():
    gdp = np.log(macrodata.load().data["realgdp"])
    diagnosis = diagnose(sm.OLS(gdp, sm.add_constant(np.arange(gdp.size))).fit(), rng=0)
    assert diagnosis.to_frame()["estimate"][0] > 0.9
    (advice,) = diagnosis.advice
    assert advice.startswith("Difference the series")


def test_one_gross_outlier_hides_no_correlation():
    y = sim.ARMA(0.5)(300, 0)
    y[150] = 500
    assert note(sm.OLS(y, np.ones(300)).fit()).endswith("at lag 1.")
