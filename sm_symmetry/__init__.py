"""Symmetry tests for time series.

Three questions have a test each: `SymmetryTest` for a series' own distribution,
`ConditionalSymmetryTest` for a fitted model's shocks, and `ReversibilityTest` for the
shape of rises and falls. `LeverageTest` and `RankReversibilityTest` find other
asymmetries in time, and `diagnose` runs them together and says what to do next.
`seasonal_anomalies` takes out a season first.
`symmetry_table` and `reversibility_table` test many series, `SymmetryComparison`
compares two, `SkewnessRegression` asks whether skew depends on a state, and
`SkewnessBreakTest` whether it changed. `skewtest` takes the place of SciPy's.
`forecast_distribution` and `forecast_interval` give forecasts that follow skewed
shocks, which `backtest_intervals` checks.

`sm_symmetry.preprocessing` (scikit-learn transformers) and `sm_symmetry.simulation`
(size and power studies) load when they are first used.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from sm_symmetry import resampling, statistics
from sm_symmetry._hooks import install_hooks
from sm_symmetry.diagnosis._diagnose import diagnose
from sm_symmetry.diagnosis._results import Diagnosis
from sm_symmetry.exceptions import InfeasibleTestError, SymmetryWarning
from sm_symmetry.forecasting._backtest import backtest_intervals
from sm_symmetry.forecasting._backtest_results import BacktestResults
from sm_symmetry.forecasting._distribution import ForecastDistribution
from sm_symmetry.forecasting._forecast import forecast_distribution, forecast_interval
from sm_symmetry.models._memory import memory_parameter
from sm_symmetry.models.breaks._model import SkewnessBreakTest
from sm_symmetry.models.breaks._results import SkewnessBreakResults
from sm_symmetry.models.comparison._model import SymmetryComparison
from sm_symmetry.models.comparison._results import ComparisonResults
from sm_symmetry.models.conditional._model import ConditionalSymmetryTest
from sm_symmetry.models.conditional._results import ConditionalSymmetryResults
from sm_symmetry.models.leverage._model import LeverageTest
from sm_symmetry.models.leverage._results import LeverageResults
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.models.marginal._results import SymmetryResults
from sm_symmetry.models.regression._model import SkewnessRegression
from sm_symmetry.models.regression._results import SkewnessRegressionResults
from sm_symmetry.models.reversibility._model import (
    RankReversibilityTest,
    ReversibilityTest,
)
from sm_symmetry.models.reversibility._results import (
    RankReversibilityResults,
    ReversibilityResults,
)
from sm_symmetry.residuals import register_reader, standardized_residuals
from sm_symmetry.seasons._anomalies import seasonal_anomalies
from sm_symmetry.tables._functions import reversibility_table, symmetry_table
from sm_symmetry.tables._results import ReversibilityTable, SymmetryTable
from sm_symmetry.tables._skewtest import skewtest

__version__ = "0.6.0"

__all__ = [
    "BacktestResults",
    "ComparisonResults",
    "ConditionalSymmetryResults",
    "ConditionalSymmetryTest",
    "Diagnosis",
    "ForecastDistribution",
    "InfeasibleTestError",
    "LeverageResults",
    "LeverageTest",
    "RankReversibilityResults",
    "RankReversibilityTest",
    "ReversibilityResults",
    "ReversibilityTable",
    "ReversibilityTest",
    "SkewnessBreakResults",
    "SkewnessBreakTest",
    "SkewnessRegression",
    "SkewnessRegressionResults",
    "SymmetryComparison",
    "SymmetryResults",
    "SymmetryTable",
    "SymmetryTest",
    "SymmetryWarning",
    "backtest_intervals",
    "diagnose",
    "forecast_distribution",
    "forecast_interval",
    "install_hooks",
    "memory_parameter",
    "register_reader",
    "resampling",
    "reversibility_table",
    "seasonal_anomalies",
    "skewtest",
    "standardized_residuals",
    "statistics",
    "symmetry_table",
]

if TYPE_CHECKING:  # a checker would take __getattr__ to allow any name
    from sm_symmetry import preprocessing as preprocessing
    from sm_symmetry import simulation as simulation
else:

    def __getattr__(name: str) -> ModuleType:
        if name in ("preprocessing", "simulation"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
