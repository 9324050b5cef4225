"""Transformers and a feature selector for scikit-learn pipelines."""

from sm_symmetry.preprocessing._features import SymmetryFeatures
from sm_symmetry.preprocessing._rolling import RollingSymmetry
from sm_symmetry.preprocessing._selector import SymmetrySelector
from sm_symmetry.preprocessing._symmetrizing import SymmetrizingTransformer

__all__ = [
    "RollingSymmetry",
    "SymmetrizingTransformer",
    "SymmetryFeatures",
    "SymmetrySelector",
]
