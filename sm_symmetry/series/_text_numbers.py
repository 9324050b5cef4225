"""Say how to turn text such as "0.13%" or "1.234,5" into the numbers that it means."""

import re
from collections.abc import Iterable

_SIGNS = {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "(": "-", ")": ""}
_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})(?!\d)|\.\d{3},|(?<!\d)0,")
_THOUSANDS_COMMA = re.compile(r",\d{3}[.,]|\.(\d{1,2}|\d{4,})(?!\d)")
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}")


def remedy_for(items: Iterable[object]) -> str:
    """Return advice that has been tried on all the text among `items`."""
    texts = {item for item in items if isinstance(item, str) and re.search(r"\d", item)}
    spoilt = sorted(text for text in texts if not _is_number(text))
    if not spoilt:
        return (
            "If it marks a missing value, name it in na_values= when reading the file, "
            f"or use {_recipe({})}."
        )
    if _DATE.match(spoilt[0]):
        return "Pass the values, with any dates as their index."
    marks = set(re.sub(r"[\d.,+-]|(?<=\d)[eE](?=[-+]?\d)", "", "".join(spoilt)))
    changes = {mark: _SIGNS.get(mark, "") for mark in sorted(marks)}
    options = {"": changes}
    if any("," in text for text in spoilt):
        options = {
            "If the comma is the decimal mark, use ": changes | {".": "", ",": "."},
            "If the comma separates thousands, use ": changes | {",": ""},
        }
        seen = [any(map(p.search, texts)) for p in (_DECIMAL_COMMA, _THOUSANDS_COMMA)]
        if any(seen):
            kept = zip(options.items(), seen, seen[::-1], strict=True)
            options = dict(option for option, pro, contra in kept if pro and not contra)
    advice = [
        f"{condition or 'Use '}{_recipe(option)}."
        for condition, option in options.items()
        # A letter may be a unit or a multiplier, as in "1.2K", and must not be dropped.
        if not any(mark.isalpha() for mark in option)
        and all(_is_number(_replaced(text, option)) for text in texts)
    ]
    if advice and any("," in text for text in spoilt) and not marks:
        advice.append("Or say so with decimal= or thousands= when reading the file.")
    return " ".join(advice) or (
        "Rewrite each value as a plain number such as -1234.5: with a decimal point, "
        "without other marks, and all in the same unit. When reading a file, pass "
        "decimal= or thousands= to say what a comma means."
    )


def _recipe(changes: dict[str, str]) -> str:
    steps = "".join(f".str.replace({old!r}, {new!r})" for old, new in changes.items())
    return f"pd.to_numeric(pd.Series(values).astype(str){steps}, errors='coerce')"


def _replaced(text: str, changes: dict[str, str]) -> str:
    for old, new in changes.items():
        text = text.replace(old, new)
    return text


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
