"""Warnings and notes as data. They are worded only for display, and never read back."""

import string
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Self, TypeVar

_Place = TypeVar("_Place")
_Error = TypeVar("_Error", bound=Exception)
_MOST_LISTED = 5  # about a line of them


@dataclass(frozen=True)
class Remark:
    """What was found, and what to do about it.

    The texts are templates for `str.format`, which `values` fill. Where remarks have
    been grouped, a value is a tuple of those that differ. ``{code:list}`` writes them
    as Python would, and ``{count:plural}`` is the "s" of a plural.
    """

    # Stored by these names. With its templates, a stored remark keeps its words.
    kind: str
    found: str
    advice: str = ""
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    # What a paper or a plot says: by default what was found; "" is nothing.
    short: str | None = None
    subject: str = ""  # what it concerns, such as "Lag 2" or the name of a series
    is_raised: bool = True  # False for a warning that results only record

    def of(self, **values: Any) -> Self:
        return replace(self, values={**self.values, **values})

    def about(self, subject: str) -> Self:
        return replace(self, subject=": ".join(filter(None, [subject, self.subject])))

    def shortened(self) -> Self:
        """Return the remark as a paper gives it, without the advice."""
        found = self.found if self.short is None else self.short
        return replace(self, found=found, advice="", short=None)

    def worded(self, write_number: Callable[[str], str]) -> str:
        """Return the text, with each formatted number passed through a function."""
        template = f"{self.found} {self.advice}".strip()
        words = _Formatter(write_number).vformat(template, (), self.values)
        return f"{self.subject}: {words}" if self.subject and words else words

    @property
    def text(self) -> str:
        return self.worded(str)

    @property
    def brief(self) -> str:
        return self.shortened().text


Remarks = tuple[Remark, ...]


class Group(NamedTuple, Generic[_Place]):
    """One remark that stands for several, and the places where those were made."""

    remark: Remark
    places: list[_Place]


def grouped(placed: Iterable[tuple[_Place, Remark]]) -> list[Group[_Place]]:
    """Join the remarks of each kind and wording, in the order of their first."""
    alike: dict[Hashable, list[tuple[_Place, Remark]]] = {}
    for place, remark in placed:
        alike.setdefault(replace(remark, values={}), []).append((place, remark))
    return [
        Group(_joined([remark for _, remark in own]), [place for place, _ in own])
        for own in alike.values()
    ]


def texts_of(remarks: Iterable[Remark]) -> tuple[str, ...]:
    """Word remarks for the user, each once."""
    return tuple(dict.fromkeys(remark.text for remark in remarks))


def as_template(text: str) -> str:
    """Return a template that gives `text` itself."""
    return text.replace("{", "{{").replace("}", "}}")


def refusal(error_class: type[_Error], remark: Remark) -> _Error:
    """Return an error that keeps its remark, for a table that reports it instead."""
    error = error_class(remark.text)
    vars(error)["remark"] = remark
    return error


def reason_of(error: Exception) -> Remark:
    """Return an error's remark; one without is of a kind by itself."""
    return vars(error).get("remark") or Remark(str(error), as_template(str(error)))


def _joined(remarks: Sequence[Remark]) -> Remark:
    values = {}
    for name in remarks[0].values:
        every = (one for remark in remarks for one in _each(remark.values[name]))
        distinct = tuple(dict.fromkeys(every))
        values[name] = distinct if len(distinct) > 1 else distinct[0]
    return remarks[0].of(**values)


def _each(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


class _Formatter(string.Formatter):
    def __init__(self, write_number: Callable[[str], str]) -> None:
        self._write_number = write_number

    def format_field(self, value: Any, format_spec: str) -> str:
        values = _each(value)
        if format_spec == "plural":
            return "" if values == (1,) else "s"
        if format_spec == "list":
            return ", ".join(values)
        are_numbers = not isinstance(values[0], str)
        write = self._write_number if are_numbers else str
        written = (
            write(format(one, format_spec))
            for one in (sorted(values) if are_numbers else values)
        )
        # An empty value is a clause that only some of the remarks have.
        *others, last = list(dict.fromkeys(filter(None, written))) or [""]
        if are_numbers and len(others) > 1:
            return f"{others[0]} to {last}"
        if len(others) > _MOST_LISTED:
            others, last = (
                others[:_MOST_LISTED],
                f"{len(others) + 1 - _MOST_LISTED} more",
            )
        return f"{', '.join(others)} or {last}" if others else last
