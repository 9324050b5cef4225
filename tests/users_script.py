"""A user's script, for a type checker. Each ignored error must be a real one."""

from typing import assert_type

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

import sm_symmetry
from sm_symmetry import preprocessing, simulation
from sm_symmetry.resampling import Sieve
from sm_symmetry.statistics import SignedRank

Floats = NDArray[np.float64]


def single_tests(growth: "pd.Series[float]", fitted: object) -> None:
    results = sm_symmetry.SymmetryTest(growth, SignedRank(), Sieve(order=2)).fit(rng=0)
    statistic, pvalue = results
    assert_type((statistic, pvalue, results.widening), tuple[float, float, float])
    assert_type(results.params, Floats | pd.Series)
    assert_type(results.conf_int(), Floats | pd.DataFrame)
    assert_type(results.to_frame(), pd.DataFrame)
    assert_type(results.summary().as_latex(caption="Growth"), str)
    assert_type(results.plot(), Figure)
    assert_type(results.model.fit(), sm_symmetry.SymmetryResults)
    assert_type(sm_symmetry.SymmetryResults.load("a.pkl"), sm_symmetry.SymmetryResults)

    lags = sm_symmetry.ReversibilityTest([1.5, None, "2"], lags=[1, 4]).fit()
    assert_type(lags.widening, Floats | pd.Series)
    assert_type(sm_symmetry.ConditionalSymmetryTest(fitted).fit().parts, pd.DataFrame)
    assert_type(sm_symmetry.SymmetryComparison(growth, fitted).fit().pvalue, float)
    regression = sm_symmetry.SkewnessRegression(fitted, growth).fit()
    assert_type(regression.predict([0.5]), pd.DataFrame)
    forecast = sm_symmetry.forecast_distribution(fitted, exog=growth, inverse=np.exp)
    assert_type(forecast.conf_int([0.1, 0.05]), pd.DataFrame)
    assert_type(sm_symmetry.diagnose(fitted, rng=0).advice, tuple[str, ...])
    transformer = preprocessing.SymmetrizingTransformer()
    assert_type(
        sm_symmetry.forecast_interval(fitted, inverse=transformer), pd.DataFrame
    )


def tables(frame: pd.DataFrame) -> None:
    table = sm_symmetry.symmetry_table(frame, ["triples", np.mean], by=["id"])
    assert_type(table.results["gdp", "triples"].pvalue, float)
    by_lag = sm_symmetry.reversibility_table(frame).results["gdp", "triples"]
    assert_type(by_lag.lags, tuple[int, ...])


def lazy_modules(frame: pd.DataFrame) -> None:
    selector = sm_symmetry.preprocessing.SymmetrySelector().fit(frame)
    assert_type(selector, preprocessing.SymmetrySelector)
    assert_type(selector.pvalues_, Floats)
    process = simulation.ARMA([0.5, 0.2], noise=simulation.NormalMixture([0, 3]))
    assert_type(process(100, rng=0), Floats)
    assert_type(simulation.rejection_rates({"AR": process}, ["sign"]), pd.DataFrame)


def mistakes(results: sm_symmetry.SymmetryResults) -> None:
    sm_symmetry.SymetryTest([1.0])  # type: ignore[attr-defined]
    sm_symmetry.preprocessing.RollingSymetry()  # type: ignore[attr-defined]
    sm_symmetry.SymmetryTest([1.0], centre=0)  # type: ignore[call-arg]
    sm_symmetry.SymmetryTest(results)  # type: ignore[arg-type]
    print(results.p_value)  # type: ignore[attr-defined]
    print(results.model.endgo)  # type: ignore[attr-defined]
    results.conf_int("5%")  # type: ignore[arg-type]
    results.plot(ax="left")  # type: ignore[arg-type]
