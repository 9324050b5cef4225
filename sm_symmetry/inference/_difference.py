"""The standard error of the difference between two series' indices."""

import numpy as np

from sm_symmetry.inference._intervals import degrees_of_freedom, index_bias
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._studentized import long_run_error


def difference_error(
    first: Outcome, second: Outcome, matches: np.ndarray
) -> tuple[float, float]:
    """Return the root mean squared error, and its degrees of freedom.

    Each index is off by the mean of its influence series. On shared dates the two are
    subtracted, which allows for any correlation; the other dates are independent of
    those, and the parts' degrees of freedom combine by Satterthwaite's rule.
    """
    terms, biases = [], []
    for outcome in (first, second):
        batch = outcome.effect_batch()
        influence = outcome.effect._influence(batch)
        assert influence is not None
        terms.append((influence[0] - influence.mean()) / batch.nobs)
        biases.append(index_bias(outcome, batch))
    left, right = terms
    paired = matches >= 0
    if paired.sum() < MIN_NOBS:
        paired[:] = False
    shared = left[matches[paired]] - right[paired]
    parts = [shared, np.delete(left, matches[paired]), right[~paired]]

    variances, freedoms = [], []
    for part in filter(np.size, parts):
        if part.size < MIN_NOBS:  # too few to show their dependence
            variances.append(np.sum(part**2))
            freedoms.append(float(part.size))
        else:
            variances.append((part.size * long_run_error(part[np.newaxis])[0]) ** 2)
            freedoms.append(degrees_of_freedom(part))
    total = np.sum(variances)
    if not total:
        return abs(biases[0] - biases[1]), 1.0
    freedom = 1 / np.sum((np.array(variances) / total) ** 2 / freedoms)
    return float(np.hypot(np.sqrt(total), biases[0] - biases[1])), float(freedom)
