"""Noise distributions, processes and Monte Carlo studies of size and power."""

from sm_symmetry.simulation._linear import ARFIMA, ARMA
from sm_symmetry.simulation._noise import (
    ChiSquare,
    Exponential,
    GeneralizedLambda,
    Laplace,
    LogNormal,
    Normal,
    NormalMixture,
    StudentT,
    Uniform,
)
from sm_symmetry.simulation._nonlinear import (
    AsymmetricMA,
    Bilinear,
    RegimeSwitching,
    ThresholdAR,
)
from sm_symmetry.simulation._papers import paper_noise, paper_processes
from sm_symmetry.simulation._study import rejection_rates
from sm_symmetry.simulation._volatility import (
    GARCH,
    StochasticVolatility,
    VarianceBreak,
)

__all__ = [
    "ARFIMA",
    "ARMA",
    "GARCH",
    "AsymmetricMA",
    "Bilinear",
    "ChiSquare",
    "Exponential",
    "GeneralizedLambda",
    "Laplace",
    "LogNormal",
    "Normal",
    "NormalMixture",
    "RegimeSwitching",
    "StochasticVolatility",
    "StudentT",
    "ThresholdAR",
    "Uniform",
    "VarianceBreak",
    "paper_noise",
    "paper_processes",
    "rejection_rates",
]
