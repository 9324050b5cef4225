"""The designs of the source papers, under the papers' own labels."""

from sm_symmetry._arguments import check_choice
from sm_symmetry.simulation import _noise as noises
from sm_symmetry.simulation._base import Process, Source
from sm_symmetry.simulation._linear import ARMA
from sm_symmetry.simulation._noise import GeneralizedLambda
from sm_symmetry.simulation._nonlinear import Bilinear, ThresholdAR
from sm_symmetry.simulation._volatility import GARCH

_NORMAL = noises.Normal()
_LAMBDA_LAWS: dict[str, Process] = {
    "N": _NORMAL,
    "S1": GeneralizedLambda(-0.08, -0.08),
    "S2": GeneralizedLambda(-0.16, -0.16),
    "S3": GeneralizedLambda(-0.24, -0.24),
    "A1": GeneralizedLambda(-0.0075, -0.03),
    "A2": GeneralizedLambda(-0.1009, -0.1802),
    "A3": GeneralizedLambda(-0.001, -0.13),
    "A4": GeneralizedLambda(-0.0001, -0.17),
}
_NOISE_LAWS: dict[str, dict[str, Process]] = {
    "bai_ng_2001": {
        "S1": _NORMAL,
        "S2": noises.StudentT(5),
        "S3": noises.NormalMixture((-1, 1)),
        "S4": GeneralizedLambda(0.134915, 0.134915),
        "S5": _LAMBDA_LAWS["S1"],
        "S6": _LAMBDA_LAWS["S2"],
        "S7": _LAMBDA_LAWS["S3"],
        "A1": noises.LogNormal(),
        "A2": noises.ChiSquare(2),
        "A3": noises.Exponential(),
        "A4": GeneralizedLambda(1.4, 0.25),
        "A5": _LAMBDA_LAWS["A1"],
        "A6": GeneralizedLambda(-0.1, -0.18),
        "A7": _LAMBDA_LAWS["A3"],
        "A8": _LAMBDA_LAWS["A4"],
    },
    "bastianin_manera_2020": _LAMBDA_LAWS,
    "psaradakis_2016": {
        "S1": _NORMAL,
        "S2": noises.Laplace(),
        "S3": noises.StudentT(5),
        "S4": _LAMBDA_LAWS["S2"],
        "S5": _LAMBDA_LAWS["S3"],
        "A1": noises.ChiSquare(4),
        "A2": noises.Exponential(),
        "A3": noises.LogNormal(0.7),
        "A4": _LAMBDA_LAWS["A3"],
        "A5": _LAMBDA_LAWS["A4"],
    },
    "psaradakis_vavra_2019": _LAMBDA_LAWS,
}


def paper_noise(paper: str = "psaradakis_vavra_2019") -> dict[str, Process]:
    """Return a paper's noise distributions under its own labels.

    Labels that start with A are skewed to the right, and the others symmetric. The
    same label means different distributions in different papers.

    Parameters
    ----------
    paper : str, default "psaradakis_vavra_2019"
        Or "psaradakis_2016", "bai_ng_2001" or "bastianin_manera_2020".

    Returns
    -------
    dict
        From label to noise distribution.

    Examples
    --------
    >>> from sm_symmetry.simulation import paper_noise
    >>> paper_noise()["A1"]
    GeneralizedLambda(lambda3=-0.0075, lambda4=-0.03)
    >>> paper_noise("psaradakis_2016")["A1"]
    ChiSquare(df=4)
    """
    return dict(_NOISE_LAWS[check_choice("paper", paper, _NOISE_LAWS)])


def paper_processes(noise: Source = _NORMAL) -> dict[str, Process]:
    """Return the processes M1 to M6 of Psaradakis and Vávra (2019).

    M1 to M3 are ARMA, M4 is a threshold autoregression, M5 GARCH and M6 bilinear.

    Parameters
    ----------
    noise : callable, default Normal()
        What drives them.

    Returns
    -------
    dict
        From label to process.

    Examples
    --------
    >>> from sm_symmetry.simulation import StudentT, paper_processes
    >>> paper_processes(StudentT(5))["M2"]
    ARMA(ar=(0.6, -0.5), noise=StudentT(df=5))
    """
    return {
        "M1": ARMA(0.8, noise=noise),
        "M2": ARMA((0.6, -0.5), noise=noise),
        "M3": ARMA(0.6, 0.3, noise=noise),
        "M4": ThresholdAR(0.9, -0.3, noise=noise),
        "M5": GARCH(0.1, 0.85, omega=0.05, noise=noise),
        "M6": Bilinear(0.7, noise=noise),
    }
