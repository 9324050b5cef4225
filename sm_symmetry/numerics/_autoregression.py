"""Fit autoregressions of many orders at once, without forming a design matrix."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._arguments import rule
from sm_symmetry._compile import kernel_unordered
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError

CRITERIA = ("aic", "bic", "hq")
# Keeps the normal equations solvable for trends, sine waves and the like.
_RIDGE = 1e-12
# A thousand times the ridge, below which what is left unexplained is the ridge's doing.
_PERFECT_FIT = 1e-9
# The ridge pulls an exact unit root this far inside the circle.
_LARGEST_ROOT = 1 - 1e-6
_YULE_WALKER = Remark(
    "Yule-Walker",
    "The least-squares autoregression was {fault}, so Yule-Walker was used.",
    short="",
)


@dataclass(frozen=True)
class Autoregression:
    """A stationary fit."""

    coefficients: FloatArray  # from lag one upwards
    root: float  # the largest root's modulus: the rate at which the past fades
    notes: Remarks = ()  # set if least squares had to be given up

    @property
    def order(self) -> int:
        return self.coefficients.size

    def residuals(self, values: FloatArray) -> FloatArray:
        """Return the residuals from observation `order` on, not centred."""
        residuals = values[self.order :].copy()
        for lag, coefficient in enumerate(self.coefficients, start=1):
            residuals -= coefficient * values[self.order - lag : -lag]
        return residuals


WHITE_NOISE = Autoregression(np.empty(0), 0.0)


def usual_max_order(nobs: int) -> int:
    return int(10 * math.log10(nobs))


def cautious_max_order(nobs: int) -> int:
    """Return the usual maximum, lowered so that a short series keeps most rows.

    The rows at n = 40 of the study "size" in benchmarks/calibration measure this.
    """
    return min(usual_max_order(nobs), nobs // 8)


def feasible_order(nobs: int) -> int:
    """Return the highest order that leaves more residuals than parameters."""
    return (nobs - 2) // 2


def check_order(order: int, nobs: int) -> int:
    """Refuse a fixed order that the series cannot support."""
    if order > feasible_order(nobs):
        requirement = f"at most {feasible_order(nobs)} for {nobs} observations"
        raise InfeasibleTestError(rule("order", requirement, order))
    return order


def order_on_common_sample(values: FloatArray, max_order: int, criterion: str) -> int:
    """Choose from 0..max_order, with an intercept, on the rows that all can use."""
    products = _lag_products(_unit_size(values - values.mean()), max_order, True)
    orders = np.arange(max_order + 1)
    usable = values.size - max_order
    scores = np.log(_nested_errors(products))
    return int(np.argmin(scores + _penalty(criterion, usable) * orders / usable))


def order_on_own_samples(deviations: FloatArray, max_order: int, criterion: str) -> int:
    """Choose from 1..max_order, scoring each order on all the rows it can use."""
    nobs = deviations.size
    products = _lag_products(deviations, max_order, False)
    variances = np.empty(max_order)
    for order in range(max_order, 0, -1):
        variances[order - 1] = _nested_errors(products)[-1] / (nobs - order)
        gained = deviations[:order][::-1]
        products = products[:order, :order] + np.outer(gained, gained)
    return _best_positive_order(variances, nobs, criterion)


def order_by_yule_walker(deviations: FloatArray, max_order: int, criterion: str) -> int:
    """Choose from 1..max_order by the Yule-Walker prediction errors."""
    variances = _nested_errors(autocovariances(deviations, max_order))[1:]
    return _best_positive_order(variances, deviations.size, criterion)


def least_squares(
    deviations: FloatArray, order: int, intercept: bool = False
) -> Autoregression:
    """Fit by least squares, or by Yule-Walker if that is not stationary."""
    deviations = _unit_size(deviations)
    products = _lag_products(deviations, order, intercept)
    fit = _solve(products)
    unexplained = products[0, 0] - fit.coefficients @ products[0, 1:]
    exact = order > 0 and unexplained < _PERFECT_FIT * products[0, 0]
    if fit.root < _LARGEST_ROOT and not exact:
        return fit
    fit = yule_walker(deviations, order)
    note = _YULE_WALKER.of(fault="exact" if exact else "explosive")
    return Autoregression(fit.coefficients, fit.root, (note,))


def yule_walker(deviations: FloatArray, order: int) -> Autoregression:
    """Fit from the autocovariances, which always gives a stationary model."""
    return _solve(autocovariances(deviations, order))


def _penalty(criterion: str, nobs: int) -> float:
    log_n = math.log(nobs)
    return {"aic": 2.0, "bic": log_n, "hq": 2 * math.log(log_n)}[criterion]


def _best_positive_order(variances: FloatArray, nobs: int, criterion: str) -> int:
    orders = np.arange(1, variances.size + 1)
    scores = np.log(variances) + _penalty(criterion, nobs) * orders / (nobs - orders)
    return int(orders[np.argmin(scores)])


def _unit_size(values: FloatArray) -> FloatArray:
    # Once a gross outlier is set aside, the squares of the rest could underflow.
    return values / (np.abs(values).max() or 1.0)


def _lag_products(values: FloatArray, order: int, intercept: bool) -> FloatArray:
    """Return the sums of x[t-i] x[t-j] over t >= order, for i, j in 0..order."""
    products, sums = np.empty((order + 1, order + 1)), np.empty(order + 1)
    _sum_lags(values, products, sums)
    if intercept:
        products -= sums[:, np.newaxis] * sums / (values.size - order)
    return products


@kernel_unordered
def _sum_lags(values: FloatArray, products: FloatArray, sums: FloatArray) -> None:
    """Do without BLAS, whose rounding depends on its number of threads."""
    nobs, order = values.size, sums.size - 1
    for lag in range(order + 1):
        product = total = 0.0
        for time in range(nobs - order):
            earlier = values[np.uint64(time + order - lag)]
            product += values[np.uint64(time + order)] * earlier
            total += earlier
        sums[lag] = total
        # One step further back gains a term at the start and loses one at the end.
        for row in range(order + 1 - lag):
            if row:
                product += values[order - row] * values[order - row - lag]
                product -= values[nobs - row] * values[nobs - row - lag]
            products[row, row + lag] = products[row + lag, row] = product
    squares = products[0, 0]
    for time in range(order):
        squares += values[time] * values[time]
    for lag in range(order + 1):
        products[lag, lag] += _RIDGE * squares


def autocovariances(deviations: FloatArray, order: int) -> FloatArray:
    """Return n times the matrix of autocovariances, for lags 0 to `order`."""
    return _lag_products(np.pad(deviations, order), order, False)


def _nested_errors(products: FloatArray) -> FloatArray:
    """Return the residual sum of squares of every order, from one factorisation."""
    response_last = np.arange(1, len(products) + 1) % len(products)
    factor = np.linalg.cholesky(products.take(response_last, 0).take(response_last, 1))
    return np.cumsum(factor[-1, ::-1] ** 2)[::-1]


def _solve(products: FloatArray) -> Autoregression:
    if len(products) == 1:
        return WHITE_NOISE
    coefficients = np.linalg.solve(products[1:, 1:], products[0, 1:]).astype(float)
    if coefficients.size == 1:  # the commonest order, and eigvals is slow to call
        return Autoregression(coefficients, abs(coefficients[0]))
    companion = np.eye(coefficients.size, k=-1)
    companion[0] = coefficients
    return Autoregression(coefficients, np.abs(np.linalg.eigvals(companion)).max())
