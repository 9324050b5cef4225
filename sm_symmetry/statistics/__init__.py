"""Test statistics. Pass one by name, or as an object to set its options."""

from sm_symmetry.statistics._moments import Lomnicki, LSkewness, Skewness

__all__ = ["LSkewness", "Lomnicki", "Skewness"]
