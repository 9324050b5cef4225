"""Studies of diagnose: its false alarms, its power, and where its advice leads."""

import ast
import itertools
import re
import warnings
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from arch.data import crude, frenchdata, nasdaq, sp500, vix, wti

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


def arguments_in(advice):
    """Read the arguments of arch_model out of a sentence, as a user would."""
    found = re.findall(r'\b(mean|lags|vol|dist|[opq])=("\w+"|\d+|\[.*\])', advice)
    return {name: ast.literal_eval(value) for name, value in found}


def followed(series):
    """Start from a normal GARCH(1,1), and take the first advice while it has a term."""
    options = {}
    for _ in range(8):
        diagnosis = diagnose(fitted := fit_with(series, **options), rng=0)
        if not (more := arguments_in("".join(diagnosis.advice[:1]))):
            break
        options |= more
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
    study.__name__: study for study in (right_models, right_series, persistent, advice)
}
