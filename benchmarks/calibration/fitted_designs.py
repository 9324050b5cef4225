"""Shocks and really fitted models on which the conditional test is calibrated."""

import warnings
from dataclasses import dataclass

import numpy as np
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import SkewStudent

from sm_symmetry import simulation as sim


@dataclass(frozen=True)
class Fitted:
    """A process, and the model that is fitted to each of its samples."""

    process: object
    model: object = np.asarray

    def fit(self, sample):
        # A fit that warns still counts: a user would have tested it too.
        with warnings.catch_warnings(action="ignore"):
            return self.model(sample)


def fit_ar(sample):
    return sm.tsa.AutoReg(sample, lags=1).fit()


def fit_ma(sample):
    return sm.tsa.ARIMA(sample, order=(0, 0, 1)).fit(cov_type="none")


def fit_garch(sample):
    return arch_model(sample, rescale=False).fit(disp="off", show_warning=False)


def fit_ols(sample):
    return sm.OLS(sample[:, 0], sm.add_constant(sample[:, 1])).fit()


def regression(regressor, spread):
    def process(nobs, rng):
        x = regressor(nobs, rng)
        return np.column_stack([x + spread(x) * rng.standard_normal(nobs), x])

    return Fitted(process, fit_ols)


def exponential(nobs, rng):
    return rng.exponential(size=nobs)


def peaked(nobs, rng):
    return exponential(nobs, rng) * rng.standard_normal(nobs)


def shrunk(nobs, rng):
    return rng.standard_normal(nobs) * np.where(rng.random(nobs) < 0.7, 0.05, 1)


def claims(zeros):
    return Fitted(lambda n, rng: rng.gamma(0.7, 8, n) * (rng.random(n) > zeros))


def skew_t(nobs, rng):
    return SkewStudent().ppf(rng.random(nobs), [8, -0.2])


def jumps(nobs, rng):
    return rng.standard_normal(nobs) - 4 * (rng.random(nobs) < 0.02)


def in_ar(noise):
    return Fitted(sim.ARMA(0.5, noise=noise), fit_ar)


SYMMETRIC = {
    **{
        f"{name}, {law}": Fitted(process, fit)
        for law, noise in {"normal": sim.Normal(), "t(5)": sim.StudentT(5)}.items()
        for name, process, fit in (
            ("AR(1)", sim.ARMA(0.5, noise=noise), fit_ar),
            ("MA(1)", sim.ARMA(ma=0.5, noise=noise), fit_ma),
            ("GARCH(1,1)", sim.GARCH(0.1, 0.85, noise=noise), fit_garch),
        )
    },
    "AR(1), t(3)": in_ar(sim.StudentT(3)),
    "AR(1), uniform": in_ar(sim.Uniform()),
    "AR(1), exponential times normal": in_ar(peaked),
    "AR(1), 70% shrunk to a twentieth": in_ar(shrunk),
    "OLS, sd = x, exponential x": regression(exponential, np.abs),
    "OLS, sd = exp(x), normal x": regression(sim.Normal(), np.exp),
}
SKEWED = {
    "AR(1), gamma(16)": in_ar(sim.ChiSquare(32)),
    "AR(1), skew-t(8, -0.2)": in_ar(skew_t),
    "AR(1), 2% jumps of -4": in_ar(jumps),
    **{
        f"{zeros:.0%} zeros, the rest gamma": claims(zeros) for zeros in (0.5, 0.7, 0.9)
    },
}
