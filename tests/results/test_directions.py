"""Every direction that a sentence names, held to data that are skewed each way."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch import arch_model

import sm_symmetry as ss
from benchmarks.calibration.time_asymmetry import LEVERAGE
from sm_symmetry import simulation as sim

pytestmark = pytest.mark.filterwarnings("ignore")
RIGHT = sim.Exponential()(600, 0)
SHARP_RISES = sim.ARMA(0.8, noise=sim.Exponential())(1500, 0)
RETURNS = LEVERAGE["GJR, normal"](3000, np.random.default_rng(0))
SIDES, SHAPES = (
    ("right", "left"),
    ("sharp rises and slow falls", "sharp falls and slow rises"),
)


def verdict(test):
    return test.fit(199, rng=0).summary().extra_txt.split("\n")[0]


def finding(data, check):
    return (
        ss.diagnose(data, reps=1, rng=0)
        .to_frame()
        .set_index("check")["note"][check]
        .lower()
    )


def under_a_law_that_cannot_skew(sign):
    return finding(
        arch_model(sign * RIGHT, vol="Constant", dist="skewt").fix([0, 1, 30, 0]),
        "skew",
    )


def caution(sign):
    fitted = sm.tsa.ARIMA(np.cumsum(sign + sim.Normal()(200, 0)), order=(0, 1, 0)).fit()
    return " ".join(ss.forecast_distribution(fitted, 1, rng=0).warnings)


# What is said of the data times a sign, and the words for a sign of 1 and of -1.
SENTENCES = {
    "series": (lambda s: verdict(ss.SymmetryTest(s * RIGHT)), SIDES),
    "centre": (lambda s: verdict(ss.SymmetryTest(s * (RIGHT + 1), center=0)), SIDES),
    "shocks": (lambda s: verdict(ss.ConditionalSymmetryTest(s * RIGHT)), SIDES),
    "comparison": (
        lambda s: verdict(
            ss.SymmetryComparison(
                s * RIGHT, -s * RIGHT[::-1] / 9 + sim.Normal()(600, 1)
            )
        ),
        SIDES,
    ),
    "changes": (lambda s: verdict(ss.ReversibilityTest(s * SHARP_RISES)), SHAPES),
    "ranks": (lambda s: verdict(ss.RankReversibilityTest(s * SHARP_RISES)), SHAPES),
    "abruptness": (
        lambda s: verdict(
            ss.RankReversibilityTest(sim.ARMA(0.6, noise=sim.StudentT(2))(3000, 0)[::s])
        ),
        ("come abruptly", "end abruptly"),
    ),
    "leverage": (
        lambda s: verdict(ss.LeverageTest(s * RETURNS)),
        ("higher after falls", "higher after rises"),
    ),
    "skew found": (lambda s: finding(s * RIGHT, "skew"), SIDES),
    "skew of a trend found": (lambda s: finding(s * RIGHT.cumsum(), "skew"), SHAPES),
    "steepness found": (lambda s: finding(s * SHARP_RISES, "steepness"), SHAPES),
    "shocks found": (lambda s: finding(s * SHARP_RISES, "shocks"), SIDES),
    "a model's skew found": (
        lambda s: finding(sm.tsa.AutoReg(s * RIGHT, 1).fit(), "skew"),
        SIDES,
    ),
    "leverage found": (
        lambda s: finding(arch_model(s * RETURNS).fit(disp="off"), "leverage"),
        ("higher after falls", "higher after rises"),
    ),
    "skew beyond a law": (under_a_law_that_cannot_skew, SIDES),
    "biased forecasts": (caution, ("too low", "too high")),
}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", SENTENCES)
def test_the_words_follow_the_data(name, sign):
    say, words = SENTENCES[name]
    true, false = words[::sign]
    sentence = say(sign)
    assert true in sentence
    assert false not in sentence
