"""Checks that residuals can stand for shocks."""

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtri

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._least_squares import column_basis
from sm_symmetry.series import MIN_NOBS

_MAX_LAG = 24
# The chance of a false warning: this much at lag 1, and as much at all the others.
_RISK = 0.002
# In a long sample, smaller correlations are detectable but do no harm.
HARMLESS_CORRELATION = 0.1
# Residuals of which a lognormal regressor makes up this share have skewness 0.02.
_HARMLESS_SHARE = 0.02
# Noisy out-of-fold predictions are always partly in the residuals, with a minus sign.
_HARMLESS_NOISE_SHARE = 0.25
# A standard deviation that doubles across the sample explains about this share.
_HARMLESS_SPREAD_SHARE = 0.03
_MOST_SPREAD_REGRESSORS = 20

_PERFECT = Remark(
    "perfect fit",
    "{model} is a perfect fit: {constant} of its {nobs} residuals are constant to "
    "within rounding, which leaves {varying} usable.",
    "Check that the dependent variable varies and is not among the regressors; for a "
    "flexible regressor, pass cv=.",
)
AUTOCORRELATED = Remark(
    "autocorrelated residuals",
    "The residuals are still autocorrelated ({correlation:.2f} at lag {lag}), so they "
    "are not the shocks and a p-value or a forecast may mislead.",
    "Add lags to the model. For a test, you can also pass the residuals to "
    "SymmetryTest, which allows for dependence.",
)
_LEFTOVER = Remark(
    "regressors in residuals",
    "The fitted values or regressors still explain {share:.0%} of the residuals' "
    "variance, so any skew of theirs passes for skewed shocks.",
    "The fit is shrunk too much, overfitted or lacks a constant: choose its penalty by "
    "cross-validation, or refit without one and with a constant.",
)
_HETEROSKEDASTIC = Remark(
    "heteroskedastic residuals",
    "The residuals are heteroskedastic: their size changes with the regressors.",
    "Errors in the coefficients then look like skew, and the p-value may be too small "
    "or too large. Refit by WLS, with weights of one over each variance.",
)
_START_UP_VALUE = Remark(
    "start-up value",
    "The first residual, {value:.4g}, dwarfs all the others, like the start-up value "
    "that begins an ARIMA's resid, and passes for a shock.",
    "If so, use standardized_residuals(arima) in place of arima.resid.",
)
# Even among Cauchy values, fewer than one sample in n starts so far beyond the rest.
_DWARFS_THE_LARGEST, _DWARFS_THE_TYPICAL = 1.5, 12.0
# A seasonal ARIMA's start-up can last two years of months, with another large value.
_START_UP_ROWS = 26


def check_not_perfect(values: FloatArray, rounding: float, model_name: str) -> None:
    """Refuse residuals of which all, or all but a few, are rounding error."""
    middle = np.partition(values, values.size // 2)[values.size // 2]
    varying = int(np.count_nonzero(np.abs(values - middle) > rounding))
    if varying < min(MIN_NOBS, values.size // 2):
        reason = _PERFECT.of(model=model_name, nobs=values.size, varying=varying)
        raise refusal(InfeasibleTestError, reason.of(constant=values.size - varying))


def autocorrelation_warnings(standardized: FloatArray, rows: np.ndarray) -> Remarks:
    """Warn of clear autocorrelation in centred residuals observed at `rows`.

    A lag must stand out against both the usual standard error, which volatility
    clustering makes too small, and the heteroskedasticity-robust one, which skewness
    and outliers can make too small.
    """
    spaced = np.zeros(rows[-1] - rows[0] + 1)
    spaced[rows - rows[0]] = standardized
    nobs = standardized.size
    max_lag = min(_MAX_LAG, nobs // 4)
    for lag in range(1, max_lag + 1):
        products = spaced[lag:] * spaced[:-lag]
        total = products.sum()
        correlation = total / (nobs - 1)
        error = np.sqrt(max(nobs, products @ products))
        critical = -ndtri(_RISK / 2 / (1 if lag == 1 else max_lag - 1))
        if abs(correlation) > HARMLESS_CORRELATION and abs(total) > critical * error:
            return (AUTOCORRELATED.of(correlation=float(correlation), lag=lag),)
    return ()


def start_up_warnings(errors: FloatArray) -> Remarks:
    """Warn if the first residual is far larger than any after the start."""
    sizes = np.abs(errors / 2 - np.median(errors) / 2)
    later = sizes[min(_START_UP_ROWS, sizes.size // 2) :]
    typical = np.median(later)
    limit = max(_DWARFS_THE_LARGEST * later.max(), _DWARFS_THE_TYPICAL * typical)
    is_start_up = typical > 0 and sizes[0] > limit
    return (_START_UP_VALUE.of(value=float(errors[0])),) if is_start_up else ()


def leftover_warnings(equation: Equation, rows: np.ndarray) -> Remarks:
    """Warn if the residuals at `rows` hold part of the fitted values or regressors."""
    residuals, size = _centered(equation.values[rows])
    shares = []
    if equation.fitted is not None:
        fitted, fitted_size = _centered(equation.fitted[rows])
        correlation = float(residuals @ fitted)
        share = correlation**2
        if correlation < 0:  # the residuals cannot hold more noise than there is
            share = min(share, (fitted_size / size) ** 2)
        if correlation > 0 or share > _HARMLESS_NOISE_SHARE:
            shares.append((share, 1))
    if equation.regressors is not None:
        regressors = equation.regressors[rows]
        basis = column_basis(regressors - regressors[0])
        basis = column_basis(basis - basis.mean(axis=0))
        shares.append((float(np.sum((residuals @ basis) ** 2)), basis.shape[1]))
    for share, count in shares:
        if _is_real(share, count, rows.size, _HARMLESS_SHARE):
            return (_LEFTOVER.of(share=float(share)),)
    return ()


def spread_warnings(equation: Equation, rows: np.ndarray) -> Remarks:
    """Warn if the size of a regression's residuals follows its regressors."""
    if equation.fitted is None:
        return ()
    given = equation.design if equation.regressors is None else equation.regressors
    columns = equation.fitted[rows, np.newaxis]
    if abs(_centered(columns[:, 0])[0] @ _centered(equation.values[rows])[0]) > 0.5:
        columns = columns[:, :0]  # a mean that leaves one out mirrors its residual
    if given is not None and given.shape[1] <= _MOST_SPREAD_REGRESSORS:
        columns = np.column_stack([columns, given[rows]])
    columns = columns[:, np.ptp(columns, axis=0) > 1e-9 * np.abs(columns).max(axis=0)]
    # Ranks, so that neither heavy tails nor the form of the dependence matter.
    ranks = _centered_ranks(columns)
    sizes = np.abs(equation.values[rows] - np.median(equation.values[rows]))
    basis = column_basis(np.column_stack([ranks, ranks**2 - (ranks**2).mean(axis=0)]))
    share = float(np.sum((_centered(_centered_ranks(sizes))[0] @ basis) ** 2))
    if not _is_real(share, basis.shape[1], rows.size, _HARMLESS_SPREAD_SHARE):
        return ()
    return (_HETEROSKEDASTIC,)


def _is_real(share: float, count: int, nobs: int, harmless: float) -> bool:
    """Tell whether `count` regressors explain a share that matters, by an F test."""
    freedom = nobs - count - 1
    if not count or freedom < 1 or share - count / nobs < harmless:
        return False
    return bool(betainc(freedom / 2, count / 2, max(1 - share, 0)) < _RISK / 2)


def _centered_ranks(values: FloatArray) -> FloatArray:
    ranks = pd.DataFrame(values).rank().to_numpy().reshape(values.shape)
    return ranks - ranks.mean(axis=0)


def _centered(values: FloatArray) -> tuple[FloatArray, float]:
    """Return deviations of unit length, and their length; zeros if they are noise."""
    largest = np.abs(values).max() or 1.0
    deviations = values / largest - (values / largest).mean()
    length = float(np.linalg.norm(deviations))
    return deviations / (length if length > 1e-12 else np.inf), length * largest
