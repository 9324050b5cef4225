"""Signs that a series is of a kind for which the p-value cannot be trusted."""

from sm_symmetry.inference._engine import run_tests


def diagnosed_tests(
    series, statistics, hypothesis, run, subject="The series", trend=True
):
    return run_tests(series, statistics, hypothesis, run)
