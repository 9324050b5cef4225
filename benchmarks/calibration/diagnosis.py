"""Studies of diagnose: its false alarms, its power, and where its advice leads."""

import itertools
import warnings
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from arch.data import crude, frenchdata, nasdaq, sp500, vix, wti

from benchmarks.calibration.designs import Rounded
from benchmarks.calibration.fitted_designs import Fitted, fit_garch, skew_t
from benchmarks.calibration.records import growth
from benchmarks.calibration.studies import each_design, event
from benchmarks.calibration.time_asymmetry import GJR, REVERSIBLE
from sm_symmetry import SymmetryTest, diagnose
from sm_symmetry import simulation as sim

# Holm's level for one of four lags in one of four checks is 0.05 / 16.
REPS = 319
# Every model leaves out these rows, so that BIC compares like with like.
HOLD_BACK = 24


def seasonal_levels(nobs, rng):
    """Follow ETS(A,N,A) with four seasons."""
    shocks, season = rng.standard_normal(nobs), np.resize([3.0, -1, 0, -2], nobs)
    return pd.Series(50 + season + shocks + 0.4 * (shocks.cumsum() - shocks))


def arch_fit(**options):
    return lambda y: arch_model(y, rescale=False, **options).fit(disp="off")


RIGHT_MODELS = {
    "AR(2)": Fitted(sim.ARMA((0.5, 0.2)), lambda y: sm.tsa.AutoReg(y, 2).fit()),
    "ARIMA(1,1,1)": Fitted(
        lambda nobs, rng: sim.ARMA(0.5, 0.3)(nobs, rng).cumsum(),
        lambda y: sm.tsa.ARIMA(y, order=(1, 1, 1)).fit(cov_type="none"),
    ),
    "ETS(A,N,A)": Fitted(
        seasonal_levels,
        lambda y: sm.tsa.ETSModel(y, seasonal="add", seasonal_periods=4).fit(
            disp=False
        ),
    ),
    "GARCH, normal": Fitted(sim.GARCH(0.1, 0.85), fit_garch),
    "GARCH, t(6)": Fitted(
        sim.GARCH(0.1, 0.85, noise=sim.StudentT(6)), arch_fit(dist="t")
    ),
    "GJR, skew-t": Fitted(GJR(0.03, 0.12, 0.88, skew_t), arch_fit(o=1, dist="skewt")),
}
SPARSE = (0.3, 0.1, *[0] * 21, 0.3, -0.1, *[0] * 22, 0.1, *[0] * 119, 0.2, -0.05)


def autoreg(lags, **options):
    return lambda y: sm.tsa.AutoReg(y, lags, **options).fit()


def applied(y):
    first, second = np.array_split(y, 2)
    return sm.tsa.AutoReg(first, 6).fit().apply(second)


def with_gaps(y):
    dated = pd.Series(y, pd.period_range("1950-01", periods=y.size, freq="M"))
    gaps = np.arange(y.size) * 0.618 % 1 < 0.15
    return sm.tsa.ARIMA(dated.mask(gaps), order=(1, 0, 0)).fit(cov_type="none")


def weekly_means(y):
    weeks = pd.date_range("2000", periods=y.size, freq="W")
    return autoreg(1, seasonal=True, period=52)(pd.Series(y, weeks))


def vector(y):
    return sm.tsa.VAR(
        np.c_[y, np.random.default_rng(y.view(np.uint64)[0]).normal(size=y.size)]
    ).fit(1)


UNCORRELATED = {
    "rounded values": Fitted(Rounded(sim.Normal(), 1.0), autoreg(1)),
    "Poisson counts": Fitted(lambda n, rng: 1.0 * rng.poisson(2, n), autoreg(1)),
    "rare counts": Fitted(lambda n, rng: 1.0 * rng.poisson(0.05, n), autoreg(1)),
    "GARCH errors": Fitted(sim.ARMA(0.5, noise=sim.GARCH(0.2, 0.75)), autoreg(1)),
    "order 24": Fitted(sim.ARMA(0.5), autoreg(24)),
    "seven lags up to 169": Fitted(
        sim.ARMA(SPARSE), autoreg([1, 2, 24, 25, 48, 168, 169])
    ),
    "order 6, applied to other data": Fitted(sim.ARMA(0.5), applied),
    "ARIMA, 15% missing": Fitted(sim.ARMA(0.5), with_gaps),
    "a mean for each week": Fitted(sim.ARMA(0.5), weekly_means),
    "VAR(1)": Fitted(sim.ARMA(0.5), vector),
}
# All are symmetric too.
RIGHT_SERIES = {
    name: REVERSIBLE[name]
    for name in REVERSIBLE
    if not any(word in name for word in ("exponential", "counts", "regimes"))
} | {"random walk": lambda nobs, rng: rng.standard_normal(nobs).cumsum()}


def some_finding(prepare, sample, rng):
    diagnosis = diagnose(prepare(sample), reps=REPS, rng=rng)
    return {"some finding": event(diagnosis.findings)}


def right_models(checkpoint, **options):
    pairs = {
        name: (design.process, partial(some_finding, design.fit))
        for name, design in RIGHT_MODELS.items()
    }
    return each_design(pairs, [60, 300, 2000], checkpoint, samples=400, **options)


def uncorrelated(checkpoint, **options):
    def finding(design, sample, rng):
        fitted = design.fit(sample)
        equation = 0 if hasattr(fitted, "neqs") else None
        findings = diagnose(fitted, equation=equation, reps=REPS, rng=rng).findings
        return {"autocorrelation": event("autocorrelation" in findings)}

    pairs = {k: (own.process, partial(finding, own)) for k, own in UNCORRELATED.items()}
    return each_design(pairs, [500, 2000], checkpoint, samples=400, **options)


def right_series(**options):
    tests = partial(some_finding, np.asarray)
    return sim.rejection_rates(
        RIGHT_SERIES, tests, [60, 200, 1000], samples=400, **options
    )


def persistent(**options):
    def both(sample, rng):
        return {
            "diagnose": diagnose(sample, reps=REPS, rng=rng).pvalue,
            "SymmetryTest": SymmetryTest(sample).fit(REPS, rng=rng),
        }

    processes = {
        f"AR({phi}), exponential shocks": sim.ARMA(phi, noise=sim.Exponential())
        for phi in (0.5, 0.9)
    }
    return sim.rejection_rates(processes, both, [60, 200], samples=400, **options)


def returns():
    """Yield the series of returns that ship with arch; long ones in parts."""
    daily = {
        "S&P 500": sp500.load()["Adj Close"],
        "NASDAQ": nasdaq.load()["Adj Close"],
        "Oil": wti.load()["DCOILWTICO"],
        "VIX": vix.load()["vix"],
    }
    for name, prices in daily.items():
        changes = 100 * growth(prices).dropna()
        for rows in np.array_split(range(len(changes)), len(changes) // 1250):
            years = changes.index[rows].year
            yield f"{name}, {years[0]}-{years[-1]}", changes.iloc[rows]
    for name, prices in crude.load().items():
        yield f"{name}, monthly", 100 * growth(prices).dropna()
    for name in ("Mkt-RF", "SMB", "HML"):
        yield f"{name}, monthly", frenchdata.load()[name].reset_index(drop=True)


def fit_with(series, **options):
    with warnings.catch_warnings(action="ignore"):
        return arch_model(series, hold_back=HOLD_BACK, **options).fit(disp="off")


def first_step(diagnosis):
    """Return the first advice as data, or None."""
    return next(iter(diagnosis._checks.steps(0.05)), None)


def followed(series):
    """Start from a normal GARCH(1,1), and take the first advice while it has a term."""
    options = {}
    for _ in range(8):
        diagnosis = diagnose(fitted := fit_with(series, **options), rng=0)
        if not ((step := first_step(diagnosis)) and step.arguments):
            break
        options |= step.arguments
    return fitted, diagnosis, options


def advice(**unused):
    rows = []
    for name, series in returns():
        twelve = itertools.product((0, 1), (0, 1), ("normal", "t", "skewt"))
        best = min(
            fit_with(series, mean="AR", lags=lags, o=o, dist=law).bic
            for lags, o, law in twelve
        )
        fitted, diagnosis, options = followed(series)
        steps = ", ".join(f"{k}={v}" for k, v in options.items() if k != "mean")
        start, end = fit_with(series).bic - best, fitted.bic - best
        rows.append((name, steps, start, end, ", ".join(diagnosis.findings)))
    columns = ["series", "advice", "BIC at the start", "at the end", "findings left"]
    return pd.DataFrame(rows, columns=columns)


STUDIES = {
    study.__name__: study
    for study in (right_models, uncorrelated, right_series, persistent, advice)
}
