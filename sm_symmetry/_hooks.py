"""Opt in to tests as methods of fitted results."""

import importlib
import importlib.util
from collections.abc import Hashable
from typing import Any

from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.diagnosis._diagnose import make_diagnosis
from sm_symmetry.diagnosis._results import Diagnosis
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models.conditional._model import ConditionalSymmetryTest
from sm_symmetry.models.conditional._results import ConditionalSymmetryResults
from sm_symmetry.models.leverage._model import LeverageTest
from sm_symmetry.models.leverage._results import LeverageResults
from sm_symmetry.resampling._registry import SchemeLike
from sm_symmetry.seasons._cycles import Period
from sm_symmetry.statistics._registry import StatisticLike

_RESULTS_CLASSES = {
    "statsmodels.base.wrapper": "ResultsWrapper",
    "statsmodels.base.model": "Results",
    "statsmodels.tsa.vector_ar.var_model": "VARResults",
    "statsmodels.tsa.vector_ar.vecm": "VECMResults",
    "arch.univariate.base": "ARCHModelFixedResult",
}


def install_hooks() -> None:
    """Give statsmodels and arch results three methods that run our tests.

    ``results.test_symmetry(...)`` is ``ConditionalSymmetryTest(results, ...).fit(...)``
    and takes the arguments of both; ``test_leverage`` is `LeverageTest` likewise, and
    ``diagnose_asymmetry`` is `diagnose`. Importing this package patches nothing;
    calling this function twice is harmless, and a library's own method is never
    replaced.

    Examples
    --------
    >>> from statsmodels.datasets import nile
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import install_hooks
    >>> install_hooks()
    >>> AutoReg(nile.load().data["volume"], 2).fit().test_symmetry(rng=0).nobs
    98
    """
    for module, name in _RESULTS_CLASSES.items():
        if importlib.util.find_spec(module.partition(".")[0]) is None:
            continue
        results_class = getattr(importlib.import_module(module), name)
        hooks = {
            "test_symmetry": _test_symmetry,
            "test_leverage": _test_leverage,
            "diagnose_asymmetry": _diagnose_asymmetry,
        }
        for method, hook in hooks.items():
            if not hasattr(results_class, method):
                setattr(results_class, method, hook)


def _test_symmetry(
    self: Any,
    statistic: StatisticLike | None = None,
    method: SchemeLike = "sign_flip",
    *,
    equation: Hashable = None,
    alternative: str = "two-sided",
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> ConditionalSymmetryResults:
    """Test whether the shocks are symmetric; see `ConditionalSymmetryTest`."""
    test = ConditionalSymmetryTest(
        self, statistic, method, equation=equation, alternative=alternative
    )
    results = test._fit(Run.checked(reps, rng, n_jobs, progress))
    emit(results._warnings)
    return results


def _test_leverage(
    self: Any,
    *,
    equation: Hashable = None,
    alternative: str = "two-sided",
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> LeverageResults:
    """Test whether volatility is higher after falls; see `LeverageTest`."""
    test = LeverageTest(self, equation=equation, alternative=alternative)
    results = test._fit(Run.checked(reps, rng, n_jobs, progress))
    emit(results._warnings)
    return results


def _diagnose_asymmetry(
    self: Any,
    *,
    equation: Hashable = None,
    period: Period = "auto",
    missing: str = "raise",
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> Diagnosis:
    """Find what the model has left in its shocks, and what to do; see `diagnose`."""
    run = Run.checked(reps, rng, n_jobs, progress)
    diagnosis = make_diagnosis(self, equation, period, missing, run)
    emit(diagnosis._warnings)
    return diagnosis
