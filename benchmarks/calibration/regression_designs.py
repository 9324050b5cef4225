"""Series with regressors. Each design returns the two as ``endog, exog``."""

import numpy as np

from sm_symmetry import simulation as sim

NORMAL, GAMMA = (
    sim.Normal(),
    sim.ChiSquare(8),
)  # the latter is a gamma distribution of shape 4
STATE = sim.ARMA(0.7)


def state(nobs, rng):
    return STATE(nobs, rng) * np.sqrt(1 - 0.7**2)


def time(nobs, rng):
    return np.linspace(-1, 1, nobs)


def harmonic(nobs, rng):
    angle = 2 * np.pi * np.arange(nobs) / 12
    return np.column_stack([np.cos(angle), np.sin(angle)])


def months(nobs, rng):
    return np.eye(12)[np.arange(nobs) % 12, 1:]


def rare_regime(nobs, rng):
    """Episodes of ten rows, which make up a tenth of the sample."""
    return np.repeat(rng.permutation(nobs // 10) < nobs // 100, 10).astype(float)


def model(regressor, noise, mean=lambda x: 0, spread=lambda x: 1):
    def design(nobs, rng):
        x = regressor(nobs, rng)
        return mean(x) + spread(x) * noise(nobs, rng), x

    return design


def own_lag(process):
    def design(nobs, rng):
        values = process(nobs + 1, rng)
        return values[1:], values[:-1]

    return design


def spoilt(which, design):
    """Put one gross outlier into the series (0) or the regressor (1)."""

    def with_outlier(nobs, rng):
        sample = design(nobs, rng)
        sample[which][rng.integers(nobs)] = 1234.5
        return sample

    return with_outlier


def rounded(design):
    return lambda nobs, rng: tuple(map(np.round, design(nobs, rng)))


def rain(nobs, rng):
    return rng.exponential(size=nobs) * (rng.random(nobs) < 0.4)


def overlapping(nobs, rng):
    return np.convolve(GAMMA(nobs + 3, rng), np.ones(4), "valid")


def grows(x):
    return np.exp(x / 2)


def five(nobs, rng):
    return np.column_stack([state(nobs, rng) for _ in range(5)])


CONSTANT_SKEW = {
    "AR(0.9) on its lag": own_lag(sim.ARMA(0.9)),
    "Laplace AR(0.85) on its lag": own_lag(sim.ARMA(0.85, noise=sim.Laplace())),
    "GARCH on its lag": own_lag(sim.GARCH(0.1, 0.85)),
    "mean and spread move, normal": model(state, NORMAL, np.positive, grows),
    "mean and spread move, gamma": model(state, GAMMA, np.positive, grows),
    "skewed regressor": model(
        lambda nobs, rng: np.exp(state(nobs, rng)), GAMMA, np.positive, np.sqrt
    ),
    "curved mean": model(state, GAMMA, np.square),
    "kinked mean": model(state, GAMMA, lambda x: 3 * np.maximum(x - 0.5, 0)),
    "wavy mean": model(state, NORMAL, lambda x: 2 * np.sin(2 * x)),
    "autocorrelated errors": model(state, sim.ARMA(0.8), np.positive),
    "overlapping errors": model(state, overlapping, np.positive),
    "time, variance break": model(time, GAMMA, spread=lambda x: 1 + (x < 0.2)),
    "time, AR(0.8)": model(time, sim.ARMA(0.8)),
    "time, long memory": model(time, sim.ARFIMA(0.3)),
    "AR(0.9) on another": model(sim.ARMA(0.9), sim.ARMA(0.9)),
    "rare regime": model(rare_regime, GAMMA, lambda x: -2 * x, lambda x: 1 + x),
    "months": model(months, GAMMA, lambda x: 3 * x[:, -1], lambda x: 1 + x[:, 5]),
    "harmonic, two waves": model(
        harmonic, GAMMA, lambda x: 3 * x[:, 0] * (1 + x[:, 1]), lambda x: grows(x[:, 0])
    ),
    "counts": model(state, lambda nobs, rng: rng.poisson(1.0, nobs)),
    "rounded": rounded(model(state, NORMAL, lambda x: x / 4)),
    "60% zeros": model(state, rain),
    "60% zeros, spread moves": model(state, rain, spread=grows),
    "t(2.5) errors": model(state, sim.StudentT(2.5), np.positive),
    "outlier in the regressor": spoilt(1, model(state, GAMMA, lambda x: 3 * x, grows)),
    "outlier in the series": spoilt(0, model(state, GAMMA, np.positive, grows)),
    "five regressors": model(
        five, GAMMA, lambda x: x.sum(axis=1), lambda x: grows(x[:, 0])
    ),
}


def normal(*count):
    return lambda nobs, rng: rng.standard_normal((nobs, *count))


def lognormal(nobs, rng):
    return rng.lognormal(0, 1.5, nobs)


def widens(x):
    return 1 + 4 * (x > 0.5)


def of_sum(function):
    return lambda x: function(x.sum(axis=1) / 3**0.5)


def steep(x):
    return 5 * np.exp(x)


EXPONENTIAL = sim.Exponential()
# The skew is constant here too, but a mean or a spread of fixed shape would not fit.
SHARP_BENDS = {
    "mean 5 exp(x)": model(normal(), NORMAL, steep),
    "mean 10 log(x), x lognormal": model(lognormal, NORMAL, lambda x: 10 * np.log(x)),
    "mean that jumps": model(normal(), NORMAL, widens),
    "spread that jumps, exponential errors": model(
        normal(), EXPONENTIAL, spread=widens
    ),
    "three x, mean 5 exp(x1) + x2 x3": model(
        normal(3), NORMAL, lambda x: steep(x[:, 0]) + x[:, 1] * x[:, 2]
    ),
    "three x, mean 5 exp(their sum)": model(normal(3), NORMAL, of_sum(steep)),
    "three x, spread that jumps in x1, exponential errors": model(
        normal(3), EXPONENTIAL, of_sum(np.positive), lambda x: widens(x[:, 0])
    ),
}


def two_piece(nobs, rng, x):
    """Draw from a two-piece normal whose halves are 1 - tanh(x/4) and 1 + that wide."""
    skew, sizes = np.tanh(x / 4), np.abs(rng.standard_normal(nobs))
    return np.where(rng.random(nobs) < (1 + skew) / 2, 1 + skew, skew - 1) * sizes


def turning(noise):
    return lambda nobs, rng, x: np.sign(x) * noise(nobs, rng)


def regimes(nobs, rng):
    return np.sign(state(nobs, rng))


def skewed_in_one(nobs, rng, x):
    return np.where(x > 0, GAMMA(nobs, rng), NORMAL(nobs, rng))


# A regressor, and the errors at its values.
MOVING_SKEW = {
    "two-piece normal": (state, two_piece),
    "gamma that turns with the sign of x": (state, turning(GAMMA)),
    "two-piece normal, in time": (time, two_piece),
    "gamma in one regime, normal in the other": (regimes, skewed_in_one),
    "exponential that turns with the regime": (regimes, turning(sim.ChiSquare(2))),
}


def moving(regressor, errors):
    def design(nobs, rng):
        x = regressor(nobs, rng)
        return 1 - x / 2 + np.exp(x / 4) * errors(nobs, rng, x), x

    return design
