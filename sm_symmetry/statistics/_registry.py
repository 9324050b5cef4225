"""The one list of named statistics, for look-up, tables, docs and shared tests."""

from sm_symmetry.statistics import _moments, _odd, _triples
from sm_symmetry.statistics._base import Statistic

_STATISTICS: tuple[Statistic, ...] = (
    _moments.Skewness(),
    _odd.ChenChouKuan(),
    _odd.PremaratneBera(),
    _triples.Triples(),
    _moments.LSkewness(),
    _moments.Lomnicki(),
    _odd.Psi1(),
    _odd.Psi2(),
    _odd.Psi3(),
    _odd.Psi4(),
)
REGISTRY = {statistic.name: statistic for statistic in _STATISTICS}
