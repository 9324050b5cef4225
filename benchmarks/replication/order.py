"""Order selection for the two papers that leave its details open."""

import numpy as np
from scipy.linalg import lapack
from statsmodels.tsa.tsatools import lagmat


def aic_order(sample, max_order):
    """Minimise log(variance) + 2p/n from 1 on: equation 10 of Psaradakis (2016).

    The variance is the usual least-squares one, with n - 2p degrees of freedom.
    `Sieve` follows Psaradakis and Vávra (2019) instead, and picks higher orders.
    """
    sample = np.asarray(sample)
    nobs = len(sample)
    max_order = min(max_order, nobs // 2 - 1)  # Leave some degrees of freedom.
    rows = lagmat(sample - sample.mean(), max_order, original="in")
    products = rows[max_order:].T @ rows[max_order:]
    scores = {}
    for order in range(max_order, 0, -1):
        _, slopes, _ = lapack.dposv(products[1:, 1:], products[0, 1:])
        squares = products[0, 0] - slopes @ products[0, 1:]
        scores[order] = np.log(squares / (nobs - 2 * order)) + 2 * order / nobs
        gained = rows[order - 1, :order]  # One lag fewer frees one more row.
        products = products[:order, :order] + np.outer(gained, gained)
    return min(scores, key=scores.get)
