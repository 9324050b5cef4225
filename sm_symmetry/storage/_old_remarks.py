"""Migrate the warnings and notes of formats 1 to 3, which stored only their words.

Those words are fixed in the files, so no later rewording concerns this module.
"""

import re
from collections.abc import Iterable
from typing import Any

from sm_symmetry._remarks import Remark, Remarks, as_template

# What differed between the remarks of one kind: cited values, numbers and dates, the
# name of a series in one error, and the last sentence of the warning of spells.
_VALUE = re.compile(
    r"(?<!\w)'[^']*'(?!\w)|(?<!\w)-?\d(?:[\w:/.+-]*\w)?"
    r"|(?<=^The change in ).*(?= at lag)|(?<=explains the spells\.).*"
)
# The end of a sentence, but not of "U.S.".
_FULL_STOP = re.compile(r"(?<=[^A-Z]\.) (?=[A-Z])")
_NOT_FOR_PAPERS = re.compile(
    r"Trimmed \d|Left out \d|were sorted by date|No dates were found|Yule-Walker"
)
_TOO_SMALL = re.compile("observations are few|drifts in long spells")


def as_remarks(stored: Iterable[Remark | str]) -> Remarks:
    return tuple(as_remark(one) if isinstance(one, str) else one for one in stored)


def as_remark(text: str) -> Remark:
    """Return a remark that has the same words, and groups as the text did."""
    values: dict[str, Any] = {}
    pieces, done = [], 0
    for match in _VALUE.finditer(text):
        name = f"value{len(values)}"
        values[name], layout = _read(match[0])
        pieces += [as_template(text[done : match.start()]), f"{{{name}:{layout}}}"]
        done = match.end()
    template = "".join([*pieces, as_template(text[done:])])
    # "1 row" and "2 rows" were one kind.
    template = re.sub(
        r"(\{(value\d+):d\} (?:missing value|row))s?", r"\1{\2:plural}", template
    )
    found, *advice = _FULL_STOP.split(template, maxsplit=1)
    short = "" if _NOT_FOR_PAPERS.search(text) else None
    if _TOO_SMALL.search(text):
        short = f"{found.removesuffix('.')}, so the p-value may be too small."
    is_raised = "observations are few" not in text
    return Remark(found, found, "".join(advice), values, short, is_raised=is_raised)


def _read(written: str) -> tuple[Any, str]:
    """Return a value, and the format that writes it as it was written."""
    if re.fullmatch(r"-?[1-9]\d{0,8}|0", written):
        return int(written), "d"
    if decimal := re.fullmatch(r"-?(?:[1-9]\d{0,5}|0)\.(\d{1,6})", written):
        return float(written), f".{len(decimal[1])}f"
    return written, ""
