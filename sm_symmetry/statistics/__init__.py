"""Test statistics. Pass one by name, or as an object to set its options."""

from sm_symmetry.statistics._bai_ng import BaiNg
from sm_symmetry.statistics._custom import Custom, OddFunction
from sm_symmetry.statistics._density import AhmadLi, Hellinger, HenzeKlarMeintanis
from sm_symmetry.statistics._dependent_skewness import BaiNgSkewness
from sm_symmetry.statistics._distances import (
    CramerVonMises,
    DistanceSkewness,
    KolmogorovSmirnov,
)
from sm_symmetry.statistics._mean_median import CabilioMasaro, MiaoGelGastwirth, Mira
from sm_symmetry.statistics._moments import Lomnicki, LSkewness, Skewness
from sm_symmetry.statistics._odd import (
    ChenChouKuan,
    PremaratneBera,
    Psi1,
    Psi2,
    Psi3,
    Psi4,
)
from sm_symmetry.statistics._quantile import Quantile
from sm_symmetry.statistics._ranks import Sign, SignedRank, Wilcoxon
from sm_symmetry.statistics._regression import RegressionSkewness
from sm_symmetry.statistics._spacings import (
    Finch,
    ModifiedWilcoxon,
    Spacings,
    TrimmedSpacings,
)
from sm_symmetry.statistics._triples import Triples
from sm_symmetry.statistics._walsh import Boos, SchusterBarker

# The registry, in the order of tables and of the catalogue.
__all__ = [  # noqa: RUF022
    "Skewness",
    "Quantile",
    "CabilioMasaro",
    "MiaoGelGastwirth",
    "Mira",
    "Boos",
    "SchusterBarker",
    "Hellinger",
    "AhmadLi",
    "HenzeKlarMeintanis",
    "ChenChouKuan",
    "PremaratneBera",
    "Sign",
    "TrimmedSpacings",
    "Spacings",
    "Finch",
    "Wilcoxon",
    "SignedRank",
    "ModifiedWilcoxon",
    "Triples",
    "LSkewness",
    "Lomnicki",
    "Psi1",
    "Psi2",
    "Psi3",
    "Psi4",
    "BaiNg",
    "RegressionSkewness",
    "KolmogorovSmirnov",
    "CramerVonMises",
    "DistanceSkewness",
    "BaiNgSkewness",
    "OddFunction",
    "Custom",
]
