"""Studies of fitted laws, comparisons and filtered series."""

import numpy as np
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import SkewStudent
from scipy import stats
from scipy.signal import lfilter

import sm_symmetry as ss
from benchmarks.calibration.hard_nulls import BOUNDED_MEMORY
from benchmarks.calibration.studies import REPS, each_design, event
from sm_symmetry import simulation as sim


def fitted_law(**options):
    def skew_t(nobs, rng):
        return SkewStudent().ppf(rng.random(nobs), [8, -0.2])

    def jumps(nobs, rng):
        return (
            rng.standard_normal(nobs) - 4 * (rng.random(nobs) < 0.02) + 0.08
        ) / 1.146

    def two_modes(nobs, rng):
        return (rng.standard_normal(nobs) - 3 * (rng.random(nobs) < 0.2) + 0.6) / 1.562

    def test(sample, rng):
        fitted = arch_model(sample, dist="skewt").fit(disp="off", show_warning=False)
        return ss.ConditionalSymmetryTest(fitted).fit(REPS, rng=rng).fitted_law_pvalue

    shocks = {
        "skew-t(8, -0.2), the fitted law": skew_t,
        "2% jumps of -4": jumps,
        "a second mode at -3, of weight 0.2": two_modes,
    }
    processes = {name: sim.GARCH(0.1, 0.85, noise=law) for name, law in shocks.items()}
    return sim.rejection_rates(
        processes, {"fitted law": test}, [500, 2000], samples=200, **options
    )


def comparison(checkpoint, **options):
    def pair(first, second, correlation=0.0, extra=0):
        """Give two Gaussian processes the same gamma(4) law, and so the same index."""

        def draw(nobs, rng):
            noise = rng.standard_normal((2, 200 + nobs + extra))
            noise[1] = correlation * noise[0] + np.sqrt(1 - correlation**2) * noise[1]
            scores = [
                np.sqrt(1 - phi**2) * lfilter([1], [1, -phi], row)[200:]
                for phi, row in zip((first, second), noise, strict=True)
            ]
            one, other = stats.gamma.ppf(stats.norm.cdf(scores), 4)
            return one[:nobs], 10 * other

        return draw

    def apart(first, second):
        return lambda nobs, rng: (first(nobs, rng), second(nobs, rng))

    def clustered(nobs, rng):
        # Sizes cluster and signs do not; the law is again gamma(4).
        sizes = stats.norm.cdf(0.19**0.5 * sim.ARMA(0.9)(nobs, rng))
        return stats.gamma.ppf((1 + sizes * rng.choice([-1, 1], nobs)) / 2, 4)

    skewed_garch = sim.GARCH(0.1, 0.85, noise=sim.ChiSquare(8))
    bounded = BOUNDED_MEMORY["tanh of ARFIMA, d = 0.3"]
    pairs = {
        "other scale": pair(0.4, 0.4),
        "other length": pair(0.4, 0.4, extra=600),
        "other persistence, 0 and 0.8": pair(0, 0.8),
        "correlated, 0.8": pair(0.4, 0.4, 0.8),
        "correlated, other length and persistence": pair(0.2, 0.6, 0.8, 200),
        "one with volatility clusters": apart(
            clustered, lambda n, rng: rng.gamma(4, size=n)
        ),
        "both GARCH": apart(skewed_garch, skewed_garch),
        "both bounded, with long memory": apart(bounded, bounded),
        "power: gamma(2) against normal shocks": apart(
            sim.ARMA(0.4, noise=sim.ChiSquare(4)), sim.ARMA(0.4)
        ),
    }

    def design(draw):
        # The pair is drawn in the test, as its two lengths may differ.
        def test(sample, rng):
            return {"comparison": ss.SymmetryComparison(*draw(len(sample), rng)).fit()}

        return sim.Normal(), test

    designs = {name: design(draw) for name, draw in pairs.items()}
    return each_design(designs, [150, 250, 500], checkpoint, samples=1000, **options)


def cycles(**options):
    filters = {
        "Hodrick-Prescott": lambda y: sm.tsa.filters.hpfilter(y)[0],
        "Baxter-King": lambda y: np.ravel(sm.tsa.filters.bkfilter(y)),
        "Christiano-Fitzgerald": lambda y: sm.tsa.filters.cffilter(y)[0],
    }

    def tests(sample, rng):
        pvalues = {}
        for name, detrend in filters.items():
            cycle = detrend(sample.cumsum())
            for kind, series in {
                "deepness": cycle,
                "steepness": np.diff(cycle),
            }.items():
                test = ss.SymmetryTest(series, alternative="left")
                pvalues[f"{name}, {kind}"] = test.fit(REPS, rng=rng)
        return pvalues

    steps = {"normal steps": sim.Normal(), "t(5) steps": sim.StudentT(5)}
    return sim.rejection_rates(steps, tests, 200, samples=500, **options)


def family_error(**options):
    def any_rejected(sample, rng):
        table = ss.symmetry_table(sample, rng=rng, progress=False)
        return {"any of 60": event((table._adjusted <= 0.05).any())}

    def columns(nobs, rng):
        return rng.standard_t(5, (nobs, 60))

    return sim.rejection_rates(
        {"t(5)": columns}, any_rejected, 100, samples=300, **options
    )


STUDIES = {
    study.__name__: study for study in (fitted_law, comparison, cycles, family_error)
}
