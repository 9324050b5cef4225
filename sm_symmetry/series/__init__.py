"""The input contract: the one door through which every series enters.

Nothing here is public. The rules are described in the manual under "Accepted input".
"""

from sm_symmetry.series._clean import (
    MIN_NOBS,
    CleanSeries,
    check_testable,
    clean_series,
    differenced,
)

__all__ = ["MIN_NOBS", "CleanSeries", "check_testable", "clean_series", "differenced"]
