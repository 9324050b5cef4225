"""What a study is made of, and how one chunk of its samples is run."""

import contextlib
import hashlib
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from sm_symmetry._arguments import rule
from sm_symmetry.exceptions import InfeasibleTestError, silenced
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.simulation._base import Source, check_source, label_of
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import resolve_statistic

# For each test and each p-value it names: samples tested, then rejections by level.
Counts: TypeAlias = dict[str, dict[str, list[int]]]

# A digest of a chunk's first sample, and of what each test made of it.
Witness: TypeAlias = dict[str, str]
Key: TypeAlias = tuple[str, int, int]

UNNAMED = ""
# What an unlucky sample can cause. Anything else is a fault, and stops the study.
_BAD_LUCK = (InfeasibleTestError, np.linalg.LinAlgError, FloatingPointError)


@dataclass(frozen=True)
class _DefaultTest:
    statistic: Statistic
    reps: int

    def __call__(self, sample: Any, rng: np.random.Generator) -> Any:
        model = SymmetryTest(sample, self.statistic)
        return model.fit(self.reps, rng=rng, n_jobs=1, progress=False)


def label_processes(processes: Any) -> dict[str, Source]:
    labelled = _label("processes", processes, label_of)
    for process in labelled.values():
        check_source("each of processes", process)
    return labelled


def label_tests(tests: Any, reps: int) -> dict[str, Callable[..., Any]]:

    def name(test: Any) -> str:
        if isinstance(test, Statistic):
            return test.name
        return test if isinstance(test, str) else label_of(test)

    def as_function(test: Any) -> Callable[..., Any]:
        if isinstance(test, str | Statistic):
            return _DefaultTest(resolve_statistic(test), reps)
        if isinstance(test, type) or not callable(test):
            requirement = "a statistic, its name, or a function of (sample, rng)"
            raise TypeError(rule("each of tests", requirement, test))
        return test

    labelled = _label("tests", "triples" if tests is None else tests, name)
    return {label: as_function(test) for label, test in labelled.items()}


def as_list(argument: str, value: Any) -> list[Any]:
    """Return one value, or several, as a list that is not empty."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    items = list(value) if several and not callable(value) else [value]
    if not items:
        raise ValueError(rule(argument, "one value or several", value))
    return items


def _label(argument: str, given: Any, name: Callable[[Any], str]) -> dict[str, Any]:
    if isinstance(given, Mapping):
        pairs = [(str(key), given[key]) for key in as_list(argument, given)]
    else:
        pairs = [(name(item), item) for item in as_list(argument, given)]
    labelled: dict[str, Any] = {}
    for label, item in pairs:
        if label in labelled:
            raise ValueError(
                f"Two of the {argument} are called {label!r}; pass a dict that "
                "gives each its own label."
            )
        labelled[label] = item
    return labelled


@dataclass(frozen=True)
class Chunk:
    """Consecutive samples of one design point: all that a worker needs."""

    label: str
    process: Source
    nobs: int
    indices: range
    tests: dict[str, Callable[..., Any]]
    alphas: tuple[float, ...]
    seed: int

    @property
    def key(self) -> Key:
        return self.label, self.nobs, self.indices.start

    def run(self) -> tuple[Key, Counts, Witness]:
        """Return the key too, since chunks finish in any order."""
        counts: Counts = {label: {} for label in self.tests}
        witness: Witness = {}
        with silenced():
            for index in self.indices:
                sample, outputs = self._draw(index), []
                for label, test in self.tests.items():
                    with self._blame(f"test {label!r}", index):
                        outcomes = _apply(test, sample.copy(), self._rng(index, 1))
                        pvalues = {name: _pvalue(o) for name, o in outcomes.items()}
                    self._tally(counts[label], pvalues)
                    outputs.append((label, pvalues, _statistics(outcomes)))
                if not witness:
                    drawn = (
                        sample.tolist() if sample.dtype.hasobject else sample.tobytes()
                    )
                    witness = {
                        "processes": _digest(drawn),
                        "tests": _digest(sorted(outputs)),
                    }
        return self.key, counts, witness

    def _rng(self, index: int, stream: int) -> np.random.Generator:
        """Return a stream that depends on nothing else in the study."""
        identity = repr((self.seed, self.label, self.nobs, index, stream))
        digest = hashlib.sha256(identity.encode()).digest()
        return np.random.default_rng(int.from_bytes(digest, "little"))

    def _draw(self, index: int) -> np.ndarray:
        with self._blame("the process", index):
            sample = np.asarray(self.process(self.nobs, self._rng(index, 0)))
            if sample.shape[:1] != (self.nobs,):
                raise ValueError(
                    f"A process must return an array of nobs={self.nobs} rows; "
                    f"got shape {sample.shape}."
                )
        return sample

    def _tally(self, counts: dict[str, list[int]], pvalues: dict[str, float]) -> None:
        for name, pvalue in pvalues.items():
            tally = counts.setdefault(name, [0] * (1 + len(self.alphas)))
            tally[0] += not math.isnan(pvalue)
            for position, alpha in enumerate(self.alphas, start=1):
                tally[position] += pvalue <= alpha

    @contextlib.contextmanager
    def _blame(self, culprit: str, index: int) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            error.add_note(
                f"Raised by {culprit} on sample {index} of {self.label!r} "
                f"with nobs={self.nobs}."
            )
            raise


def _apply(
    test: Callable[..., Any], sample: np.ndarray, rng: np.random.Generator
) -> dict[str, Any]:
    """Return what a test gives, by name: nothing if it could not be run."""
    try:
        outcome = test(sample, rng)
    except _BAD_LUCK:
        return {}
    if isinstance(outcome, Mapping) and not hasattr(outcome, "pvalue"):
        return {str(name): value for name, value in outcome.items()}
    return {UNNAMED: outcome}


def _statistics(outcomes: dict[str, Any]) -> list[float]:
    """Return any test statistics, which differ even where p-values do not."""
    values = (getattr(outcome, "statistic", None) for outcome in outcomes.values())
    return [float(value) for value in values if isinstance(value, numbers.Real)]


def _digest(value: object) -> str:
    content = value if isinstance(value, bytes) else repr(value).encode()
    return hashlib.sha256(content).hexdigest()[:12]


def _pvalue(outcome: Any) -> float:
    pvalue = getattr(outcome, "pvalue", outcome)
    if isinstance(pvalue, np.ndarray) and pvalue.size == 1:
        pvalue = pvalue.item()
    # A verdict of True would read as a p-value of 1, which is its opposite.
    if isinstance(pvalue, bool) or not isinstance(pvalue, numbers.Real):
        requirement = "a p-value, an object with .pvalue, or a dict of those"
        raise TypeError(rule("What a test returns", requirement, pvalue))
    if float(pvalue) < 0 or float(pvalue) > 1:
        raise ValueError(rule("A p-value", "between 0 and 1", pvalue))
    return float(pvalue)
