"""What the tests return. The classes are for annotations and ``load``."""

from sm_symmetry.results._backtest import BacktestResults
from sm_symmetry.results._comparison import ComparisonResults
from sm_symmetry.results._conditional import ConditionalSymmetryResults
from sm_symmetry.results._forecast import ForecastDistribution
from sm_symmetry.results._leverage import LeverageResults
from sm_symmetry.results._marginal import SymmetryResults
from sm_symmetry.results._rank_reversibility import RankReversibilityResults
from sm_symmetry.results._regression import SkewnessRegressionResults
from sm_symmetry.results._reversibility import ReversibilityResults
from sm_symmetry.results._reversibility_table import ReversibilityTable
from sm_symmetry.results._table import SymmetryTable

__all__ = [
    "BacktestResults",
    "ComparisonResults",
    "ConditionalSymmetryResults",
    "ForecastDistribution",
    "LeverageResults",
    "RankReversibilityResults",
    "ReversibilityResults",
    "ReversibilityTable",
    "SkewnessRegressionResults",
    "SymmetryResults",
    "SymmetryTable",
]
