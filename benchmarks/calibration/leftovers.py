"""A study of fits that leave something besides their shocks in their residuals."""

from functools import partial

import numpy as np
import statsmodels.api as sm
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import Lasso, Ridge

import sm_symmetry as ss
from benchmarks.calibration.fitted_designs import (
    Fitted,
    exponential,
    fit_ar,
    fit_ols,
    regression,
)
from benchmarks.calibration.hard_nulls import Regimes
from benchmarks.calibration.studies import REPS, each_design
from benchmarks.calibration.verdicts import Ticks
from sm_symmetry import simulation as sim


def constant(sample):
    return sm.OLS(sample, np.ones(sample.size)).fit()


def with_exog(sample):
    return sm.tsa.AutoReg(sample[:, 0], 1, exog=sample[:, 1]).fit()


def robust(sample):
    return sm.RLM(sample[:, 0], sm.add_constant(sample[:, 1:])).fit()


def bare_residuals(order, seasonal_order=(0, 0, 0, 0)):
    def fit(sample):
        model = sm.tsa.ARIMA(sample, order=order, seasonal_order=seasonal_order)
        return model.filter([1.0], cov_type="none").resid

    return fit


def estimator(make):
    def fit(sample):
        X, y = sample[:, 1:], sample[:, 0]
        return ss.ConditionalSymmetryTest.from_estimator(make().fit(X, y), X, y)

    return fit


def five_regressors(spread, noise):
    """Only the first of five exponential regressors sets the spread."""

    def process(nobs, rng):
        X = rng.exponential(size=(nobs, 5))
        return np.column_stack([X.sum(axis=1) + spread(X[:, 0]) * noise(nobs, rng), X])

    return process


def growing_spread(noise):
    def process(nobs, rng):
        x = exponential(nobs, rng)
        return np.column_stack([1 + x + x * noise(nobs, rng), x])

    return process


def levels(nobs, rng):
    return 1000 + rng.standard_normal(nobs).cumsum()


def tick_returns(nobs, rng):
    prices = Ticks(4000, 0.65)(nobs + 1, rng)
    return np.diff(prices) / prices[:-1]


NORMAL, GAMMA = sim.Normal(), sim.ChiSquare(16)
SYMMETRIC = {
    "OLS, sd = x": Fitted(growing_spread(NORMAL), fit_ols),
    "OLS, sd = x, t(5)": Fitted(growing_spread(sim.StudentT(5)), fit_ols),
    "OLS, sd = x squared": regression(exponential, np.square),
    "OLS, sd = size of a normal x": regression(NORMAL, np.abs),
    "AutoReg with exog, sd = x": Fitted(growing_spread(NORMAL), with_exog),
    "RLM, sd = one of five x": Fitted(five_regressors(np.abs, NORMAL), robust),
    "Lasso, over-shrunk": Fitted(
        five_regressors(np.ones_like, NORMAL), estimator(lambda: Lasso(0.7))
    ),
    "Ridge, over-shrunk, sd = x": Fitted(
        five_regressors(np.abs, NORMAL), estimator(lambda: Ridge(500))
    ),
    "forest, in sample": Fitted(
        growing_spread(NORMAL),
        estimator(lambda: RandomForestRegressor(10, random_state=0)),
    ),
    "a constant, AR(0.9)": Fitted(sim.ARMA(0.9), constant),
    "a constant, AR(0.6)": Fitted(sim.ARMA(0.6), constant),
    "a constant, regimes": Fitted(Regimes((-1.5, 1.5), 0.05, NORMAL), constant),
    "AR(1), seasonal AR(4)": Fitted(sim.ARMA((0, 0, 0, 0.9)), fit_ar),
    "bare residuals of an ARIMA": Fitted(levels, bare_residuals((0, 1, 0))),
    "a constant, returns by ticks": Fitted(tick_returns, constant),
}
SKEWED = {
    "power: OLS, sd = x, gamma(8)": Fitted(growing_spread(GAMMA), fit_ols),
    "power: Lasso, gamma(8)": Fitted(
        five_regressors(np.ones_like, GAMMA), estimator(lambda: Lasso(0.7))
    ),
}


def conditional_test(design, sample, rng):
    test = design.fit(sample)
    if not isinstance(test, ss.ConditionalSymmetryTest):
        test = ss.ConditionalSymmetryTest(test)
    return {"joint": test.fit(REPS, rng=rng)}


def leftovers(checkpoint, **options):
    pairs = {
        name: (design.process, partial(conditional_test, design))
        for name, design in (SYMMETRIC | SKEWED).items()
    }
    return each_design(pairs, [100, 500], checkpoint, samples=500, **options)
