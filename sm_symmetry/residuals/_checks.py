"""Checks that residuals can stand for shocks."""

import numpy as np
from scipy.special import ndtri

from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.series import MIN_NOBS

_MAX_LAG = 24
# The chance of a false warning: this much at lag 1, and as much at all the others.
_RISK = 0.002
# In a long sample, smaller correlations are detectable but do no harm.
_HARMLESS_CORRELATION = 0.1


def check_not_perfect(values: FloatArray, rounding: float, model_name: str) -> None:
    """Refuse residuals of which all, or all but a few, are rounding error."""
    middle = np.partition(values, values.size // 2)[values.size // 2]
    varying = np.count_nonzero(np.abs(values - middle) > rounding)
    if varying < min(MIN_NOBS, values.size // 2):
        raise InfeasibleTestError(
            f"{model_name} is a perfect fit: {values.size - varying} of its "
            f"{values.size} residuals are constant to within rounding, which leaves "
            f"{varying} usable. Check that the dependent variable varies and is not "
            "among the regressors; for a flexible regressor, pass cv=."
        )


def autocorrelation_warnings(
    standardized: FloatArray, rows: np.ndarray
) -> tuple[str, ...]:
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
        if abs(correlation) > _HARMLESS_CORRELATION and abs(total) > critical * error:
            return (
                f"The residuals are still autocorrelated ({correlation:.2f} at lag "
                f"{lag}), so they are not the shocks and the p-value may mislead. "
                "Add lags to the model, or pass the residuals to SymmetryTest, which "
                "allows for dependence.",
            )
    return ()
