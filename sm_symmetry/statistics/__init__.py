"""Test statistics. Pass one by name, or as an object to set its options."""

from sm_symmetry.statistics._moments import Lomnicki, LSkewness, Skewness
from sm_symmetry.statistics._odd import (
    ChenChouKuan,
    PremaratneBera,
    Psi1,
    Psi2,
    Psi3,
    Psi4,
)
from sm_symmetry.statistics._triples import Triples
from sm_symmetry.statistics._user import OddFunction

__all__ = [
    "ChenChouKuan",
    "LSkewness",
    "Lomnicki",
    "OddFunction",
    "PremaratneBera",
    "Psi1",
    "Psi2",
    "Psi3",
    "Psi4",
    "Skewness",
    "Triples",
]
