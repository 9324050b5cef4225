"""Studies of seasons: those that are claimed, and the findings that they leave."""

from functools import partial

import numpy as np
import pandas as pd

import sm_symmetry as ss
from benchmarks.calibration.diagnosis import REPS
from benchmarks.calibration.hard_nulls import Regimes, Transformed
from benchmarks.calibration.studies import each_design, event
from sm_symmetry import simulation as sim

DATES = {
    "60 quarters": pd.period_range("2000Q1", periods=60, freq="Q"),
    "60 months": pd.date_range("2000", periods=60, freq="MS"),
    "240 months": pd.date_range("2000", periods=240, freq="MS"),
    "400 weeks": pd.date_range("2000", periods=400, freq="W"),
    "1,100 days": pd.date_range("2000", periods=1100, freq="D"),
    "600 business days": pd.bdate_range("2000", periods=600),
    "1,000 hours": pd.date_range("2000", periods=1000, freq="h"),
}
WALK = Transformed(np.cumsum, sim.Normal())
NO_SEASON = {
    "iid t(3)": sim.StudentT(3),
    "iid lognormal": Transformed(np.exp, sim.Normal()),
    "AR(0.9)": sim.ARMA(0.9),
    "cyclical AR(2)": sim.ARMA((1.4, -0.7)),
    "MA(-0.8)": sim.ARMA(ma=-0.8),
    "ARFIMA, d = 0.4": sim.ARFIMA(0.4),
    "GARCH": sim.GARCH(0.15, 0.8),
    "regimes": Regimes((-1.5, 1.5), 0.05, sim.Normal()),
    "random walk": WALK,
}


def december(dates):
    return 4.0 * (dates.month == 12)


def wave(dates):
    return 3 * np.sin(2 * np.pi * dates.day_of_year / 365.25)


def office_hours(dates):
    return 4.0 * ((dates.hour >= 9) & (dates.hour < 17) & (dates.day_of_week < 5))


def growing(dates):
    return december(dates) * np.linspace(0.5, 1.5, dates.size)


def with_trend(dates):
    return december(dates) + 0.1 * np.arange(dates.size)


def working_days(dates):
    months = dates.to_numpy().astype("M8[M]")
    return 5.0 * np.busday_count(months.astype("M8[D]"), (months + 1).astype("M8[D]"))


def with_outliers(nobs, rng):
    """Return normal noise with two values that are 60 too high or too low."""
    noise = rng.normal(size=nobs)
    noise[rng.choice(nobs, 2, replace=False)] += rng.choice([-60, 60], 2)
    return noise


# The dates, the seasonal means, the noise and the share of values that are missing.
NORMAL, AR = sim.Normal(), sim.ARMA(0.6)
SEASONAL = {
    "a fourth quarter": ("60 quarters", lambda d: 4.0 * (d.quarter == 4), NORMAL, 0),
    "a December peak, 60 months": ("60 months", december, NORMAL, 0),
    "a December peak, t(3)": ("240 months", december, sim.StudentT(3), 0),
    "a peak that grows": ("240 months", growing, NORMAL, 0),
    "a peak on a trend, 15% missing": ("240 months", with_trend, AR, 0.15),
    "a peak on a random walk, 15% missing": ("240 months", december, WALK, 0.15),
    "a peak in week 52": (
        "400 weeks",
        lambda d: 5.0 * (d.isocalendar().week.to_numpy() == 52),
        NORMAL,
        0,
    ),
    "a December peak in days": ("1,100 days", december, AR, 0),
    "weekends and a yearly wave": (
        "1,100 days",
        lambda d: wave(d) - 3 * (d.day_of_week > 4),
        AR,
        0.1,
    ),
    "Mondays in business days": (
        "600 business days",
        lambda d: 3.0 * (d.day_of_week == 0),
        NORMAL,
        0.04,
    ),
    "office hours": ("1,000 hours", office_hours, AR, 0.1),
    "working days": ("240 months", working_days, NORMAL, 0),
    "a December peak and two outliers": ("240 months", december, with_outliers, 0),
    "power: gamma(4) under a sine": ("240 months", wave, sim.ChiSquare(8), 0),
}


def seasonal_series(design, rng):
    name, means, noise, missing = design
    dates = DATES[name]
    series = pd.Series(np.asarray(means(dates)) + noise(dates.size, rng), dates)
    return series.mask(rng.random(dates.size) < missing)


def has_season(series):
    return not ss.seasonal_anomalies(series, missing="none").equals(series)


def seasons(checkpoint, **options):
    def findings(design, unused, rng):
        series = seasonal_series(design, rng)
        diagnose = partial(ss.diagnose, series, missing="drop", reps=REPS, rng=rng)
        return {
            "default": event(diagnose().findings),
            "period=None": event(diagnose(period=None).findings),
        }

    pairs = {name: (NORMAL, partial(findings, own)) for name, own in SEASONAL.items()}
    return each_design(pairs, 10, checkpoint, samples=400, **options)


def no_season(**options):
    def claims(sample, rng):
        return {
            name: event(has_season(pd.Series(sample[: dates.size], dates)))
            for name, dates in DATES.items()
        }

    return sim.rejection_rates(NO_SEASON, claims, 1100, samples=500, **options)


STUDIES = {study.__name__: study for study in (seasons, no_season)}
