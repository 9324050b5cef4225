"""The registry of checks. Each file holds one question, for a series or a model."""

from sm_symmetry.diagnosis.checks._autocorrelation import AUTOCORRELATION
from sm_symmetry.diagnosis.checks._clusters import CLUSTERS
from sm_symmetry.diagnosis.checks._leverage import LEVERAGE
from sm_symmetry.diagnosis.checks._reversibility import REVERSIBILITY, STEEPNESS
from sm_symmetry.diagnosis.checks._skew import SHOCKS, SKEW, SKEW_OF_MODEL
from sm_symmetry.diagnosis.checks._tails import TAILS

OF_A_SERIES = (SKEW, STEEPNESS, SHOCKS, REVERSIBILITY)
OF_A_MODEL = (AUTOCORRELATION, CLUSTERS, LEVERAGE, SKEW_OF_MODEL, TAILS)
