"""What the conditional test reads from a fitted model."""

from sm_symmetry.residuals._read import read_model


def read_innovations(fitted, equation=None):
    return read_model(fitted, equation).innovations
