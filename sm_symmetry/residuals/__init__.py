"""Readers that turn fitted models into standardised innovations."""

from sm_symmetry.residuals._read import standardized_residuals
from sm_symmetry.residuals._registry import register_reader

__all__ = ["register_reader", "standardized_residuals"]
