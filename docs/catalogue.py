"""Write catalogue.md from the registries of statistics and schemes."""

import dataclasses
import inspect
import re
from pathlib import Path

from sm_symmetry.inference._engine import can_run
from sm_symmetry.resampling import Asymptotic
from sm_symmetry.resampling._registry import SCHEMES
from sm_symmetry.statistics._registry import REGISTRY
from sm_symmetry.statistics._studentized import has_influence

INTRODUCTION = r"""<!-- Written from the registries by `make docs`; do not edit. -->

# Statistics and schemes

Pass a name in any letter case, or an object from `sm_symmetry.statistics` or
`sm_symmetry.resampling` to set options. Any statistic runs with any resampling scheme.

## Statistics

*Sign* is the statistic's own sign under a longer right tail; `params` is positive then
in every case. A distance has no sign, and reports L-skewness as its size. *Also* marks
those that can use a known **centre**, have an **asymptotic** p-value, or have a known
**influence** function, which gives quick intervals and allows `studentize=True`.
"""
NOTATION = r"""
### Formulas

$Z_t$ is the series standardised with divisor $n$, $X_{(t)}$ an order statistic, and the
median is $X_{(\lceil n/2 \rceil)}$. The [API reference](api.md) defines every other
symbol, and gives each statistic's weaknesses.
"""


def constructor(item):
    options = (field.name for field in dataclasses.fields(item) if field.repr)
    return f"`{type(item).__name__}({', '.join(options)})`"


def statistic_row(statistic):
    facts = statistic._facts
    abilities = {
        "centre": facts.center_sign is not None,
        "asymptotic": can_run(statistic, Asymptotic()),
        "influence": has_influence(statistic),
    }
    cells = [
        ", ".join(f"`{name}`" for name in (facts.name, *facts.aliases)),
        constructor(statistic),
        {1: "+", -1: "-", 0: "distance"}[facts.sign],
        ", ".join(name for name, able in abilities.items() if able),
    ]
    return f"| {' | '.join(cells)} |"


def formula(statistic):
    facts = statistic._facts
    return f"**`{facts.name}`**: {facts.reference}\n\n$$\n{facts.formula}\n$$\n"


def scheme_section(scheme):
    """Turn the opening of the scheme's docstring into Markdown."""
    text = re.split(r"\n\w+\n---", inspect.getdoc(scheme))[0].split("\n\n", 1)[1]
    text = re.sub(r"\.\. math:: (.*)", lambda match: f"$$\n{match[1]}\n$$", text)
    text = re.sub(r":math:`(.*?)`", r"$\1$", text).replace("``", "`")
    return f"### `{scheme.name}`\n\n{constructor(scheme)}\n\n{text.strip()}\n"


def page():
    parts = [
        INTRODUCTION,
        "| Name | Class and options | Sign | Also |",
        "|---" * 4 + "|",
    ]
    parts += [*map(statistic_row, REGISTRY.values()), NOTATION]
    parts += [*map(formula, REGISTRY.values()), "## Schemes\n"]
    return "\n".join([*parts, *map(scheme_section, SCHEMES.values())])


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(), "utf-8")
