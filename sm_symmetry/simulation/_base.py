"""The base of noise distributions and processes: a frozen recipe for a sample."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np

from sm_symmetry._arguments import (
    MAX_NOBS,
    check_integer,
    check_number,
    draw_seed,
    rule,
)
from sm_symmetry._typing import FloatArray, RandomSource

Source: TypeAlias = Callable[[int, np.random.Generator], Any]
Numbers: TypeAlias = float | Sequence[float]


@dataclass(frozen=True, repr=False)
class Process(ABC):
    """Base of the noise distributions and processes. Subclasses define `_path`."""

    def __call__(self, nobs: int, rng: RandomSource = None) -> FloatArray:
        """Draw one sample.

        Parameters
        ----------
        nobs : int
            Its length.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        ndarray
            The sample, in time order.
        """
        nobs = check_integer("nobs", nobs, 1, MAX_NOBS)
        if not isinstance(rng, np.random.Generator):
            rng = np.random.default_rng(draw_seed(rng))
        return self._path(nobs, 0, rng)

    def __repr__(self) -> str:
        # Labels seed the studies, so this text must stay as it is.
        options = (
            f"{option.name}={label_of(getattr(self, option.name))}"
            for option in sorted(fields(self), key=lambda option: bool(option.kw_only))
            if getattr(self, option.name) != option.default
        )
        return f"{type(self).__name__}({', '.join(options)})"

    @abstractmethod
    def _path(self, nobs: int, lead: int, rng: np.random.Generator) -> FloatArray:
        """Return `lead` start-up values followed by the `nobs` that are kept.

        The two are told apart so that a break stays where it was put when its
        process drives another one.
        """

    def _set_number(self, name: str, *bounds: float, include_low: bool = False) -> None:
        value = getattr(self, name)
        number = check_number(name, value, *bounds, include_low=include_low)
        object.__setattr__(self, name, number)

    def _set_numbers(self, name: str, *bounds: float) -> tuple[float, ...]:
        value = getattr(self, name)
        if isinstance(value, str) or not isinstance(value, numbers.Real | Iterable):
            raise TypeError(rule(name, "a number or a sequence of numbers", value))
        items = value if isinstance(value, Iterable) else [value]
        checked = tuple(check_number(name, item, *bounds) for item in items)
        object.__setattr__(self, name, checked)
        return checked


def label_of(value: object) -> str:
    """Name a parameter, process or test in a way that is the same in every run."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, tuple):
        items = ", ".join(map(label_of, value))
        return items if len(value) == 1 else f"({items})"
    text = str(getattr(value, "__name__", None) or repr(value))
    return type(value).__name__ if " at 0x" in text else text


def draw_from(
    source: Source, nobs: int, lead: int, rng: np.random.Generator
) -> FloatArray:
    """Draw `lead` + `nobs` values from a process or from a user's function."""
    if isinstance(source, Process):
        return source._path(nobs, lead, rng)
    values = np.asarray(source(lead + nobs, rng), dtype=float)
    if values.shape != (lead + nobs,):
        raise ValueError(
            f"noise {label_of(source)} was asked for {lead + nobs} values and "
            f"returned shape {values.shape}; it must return a 1-D array of nobs values."
        )
    return values


def check_source(argument: str, value: object) -> None:
    """Refuse what cannot be called as ``value(nobs, rng)``."""
    if isinstance(value, type) or not callable(value):
        requirement = "a process such as StudentT(5), or a function of (nobs, rng)"
        raise TypeError(rule(argument, requirement, value))
