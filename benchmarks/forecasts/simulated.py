"""How often each side of an interval is missed when the model is right."""

import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

import sm_symmetry as ss

HORIZON, FUTURES = 12, 500


def gamma_shocks(shape, rng):
    return (rng.gamma(2, size=shape) - 2) / np.sqrt(2)


def filtered(ar, ma=()):
    return lambda shocks: lfilter([1, *ma], ar, shocks)


def relative_errors(shocks):
    levels = 100 * np.cumprod(1 + 0.4 * 0.05 * shocks, axis=-1)
    return levels / (1 + 0.4 * 0.05 * shocks) * (1 + 0.05 * shocks)


def garch(shocks):
    variance, values = np.ones(shocks.shape[:-1]), np.empty_like(shocks)
    for time in range(shocks.shape[-1]):
        values[..., time] = np.sqrt(variance) * shocks[..., time]
        variance = 0.05 + 0.1 * values[..., time] ** 2 + 0.85 * variance
    return values


def arima(*orders):
    return lambda y: sm.tsa.ARIMA(y, None, *orders).fit(cov_type="none")


# How shocks make the series, and the model that is fitted to it.
FORECASTS = {
    "ARMA(1,1)": (filtered([1, -0.6], [0.3]), arima((1, 0, 1))),
    "ARIMA(1,1,0)": (filtered([1, -1.4, 0.4]), arima((1, 1, 0))),
    "seasonal, period 4": (
        filtered([1, -0.5, 0, 0, -1, 0.5], [0, 0, 0, -0.5]),
        arima((1, 0, 0), (0, 1, 1, 4)),
    ),
    "ETS(M,N,N)": (
        relative_errors,
        lambda y: ETSModel(pd.Series(y), "mul").fit(disp=False),
    ),
    "GARCH(1,1)": (
        garch,
        lambda y: arch_model(y, rescale=False).fit(disp="off", show_warning=False),
    ),
}


def usual_interval(fitted, steps, rng):
    """Return the lower and upper 95% bounds that the model's own library gives."""
    if hasattr(fitted, "conditional_volatility"):
        forecast = fitted.forecast(horizon=steps)
        margin = 1.96 * forecast.variance.iloc[-1].to_numpy() ** 0.5
        return forecast.mean.iloc[-1].to_numpy() + np.outer([-1, 1], margin)
    nobs = len(fitted.model.endog)
    if isinstance(fitted.model, ETSModel):
        errors = rng.normal(0, fitted.mse**0.5, (steps, 2000))
        paths = fitted.simulate(steps, "end", 2000, random_errors=errors)
        return np.quantile(paths, [0.025, 0.975], axis=1)
    return np.asarray(fitted.get_prediction(nobs, nobs + steps - 1).conf_int()).T


def misses(fitted, futures, rng):
    """Yield the share of `futures` beyond each bound of each interval, by horizon."""
    steps = futures.shape[1]
    ours = ss.forecast_interval(fitted, steps, rng=rng)[["lower", "upper"]]
    bounds = {"ours": ours.to_numpy().T, "own": usual_interval(fitted, steps, rng)}
    for name, (lower, upper) in bounds.items():
        for side, missed in {
            "below": futures < lower,
            "above": futures > upper,
        }.items():
            for step, share in enumerate(missed.mean(axis=0), start=1):
                yield f"{name}, {side}", step, share


def averaged(rows):
    frame = pd.DataFrame(rows, columns=["process", "test", "horizon", "rate"])
    rates = frame.groupby(["process", "test", "horizon"], sort=False)["rate"]
    return rates.agg(rate="mean", mcse="sem", samples="size").reset_index()


def random_walk(y):
    return sm.tsa.ARIMA(y, order=(0, 1, 0)).filter([np.mean(np.diff(y) ** 2)])


# Each model leaves autocorrelation in its residuals.
POOR_MODELS = {
    "ARIMA(0,1,0) for a walk of AR(0.6) steps": (filtered([1, -1.6, 0.6]), random_walk),
    "A constant for an AR(0.7)": (filtered([1, -0.7]), lambda y: AutoReg(y, 0).fit()),
    "A line for a random walk": (
        filtered([1, -1]),
        lambda y: AutoReg(y, 0, "ct").fit(),
    ),
}


def continuations(process, nobs, rng):
    """Return one past of `nobs` values, and many futures of it."""
    shocks = np.tile(gamma_shocks(50 + nobs + HORIZON, rng), (FUTURES, 1))
    shocks[:, -HORIZON:] = gamma_shocks((FUTURES, HORIZON), rng)
    paths = process(shocks)[:, 50:]
    return paths[0, :-HORIZON], paths[:, -HORIZON:]


def poor_shares(design, nobs, rng, reps=None):
    """Return the shares missed at the last step, and by the total of all steps."""
    process, fit = POOR_MODELS[design]
    past, futures = continuations(process, nobs, rng)
    with warnings.catch_warnings(action="ignore"):
        forecast = ss.forecast_distribution(fit(past), HORIZON, reps=reps, rng=rng)
        return [
            1 - pd.Series(values).between(*own.conf_int().iloc[-1]).mean()
            for own, values in (
                (forecast, futures[:, -1]),
                (forecast.cumulative(), futures.sum(axis=1)),
            )
        ]


def poor_models(rng, samples=400):
    rng, rows = np.random.default_rng(rng), []
    for design in POOR_MODELS:
        row = {"model": design}
        for nobs in (50, 200):
            shares = [poor_shares(design, nobs, rng) for _ in range(samples)]
            row[f"{nobs}, step 12"], row[f"{nobs}, total"] = np.mean(shares, axis=0)
        rows.append(row)
    return pd.DataFrame(rows)


def simulated(rng, samples=200):
    """Score each fit against many futures of its own past, which needs few fits."""
    rng, rows = np.random.default_rng(rng), []
    for name, (process, fit) in FORECASTS.items():
        for _ in range(samples):
            past, futures = continuations(process, 300, rng)
            with warnings.catch_warnings(action="ignore"):
                rows += [(name, *row) for row in misses(fit(past), futures, rng)]
    return averaged(rows)
