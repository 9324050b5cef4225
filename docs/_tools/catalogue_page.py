"""Write the catalogue from the registries, and the openings of their docstrings."""

import dataclasses
import inspect
import re
from pathlib import Path

from sm_symmetry.inference._engine import can_run
from sm_symmetry.resampling import Asymptotic
from sm_symmetry.resampling._registry import SCHEMES
from sm_symmetry.statistics._registry import REGISTRY
from sm_symmetry.statistics._studentized import has_influence

INTRODUCTION = r"""Statistics and schemes
======================

Pass a name in any letter case, or an object to set options. Any statistic runs with any
resampling scheme, the way in which :doc:`replicates </terms>` are made. Each class's
page gives its options and weaknesses.

*Sign* is the statistic's own sign under a longer right tail; ``params`` is positive
then in every case. A *distance* grows with asymmetry to either side, so its ``params``
is L-skewness. *Also* marks those that can use a known **centre**, have an
**asymptotic** p-value, or have a known **influence** function, which gives quick
intervals and allows ``studentize=True``.

.. list-table::
   :header-rows: 1

   * - Name
     - Class
     - Sign
     - Also"""
NOTATION = r"""
Notation
--------

The series is :math:`X_1, \dots, X_n` (a model's residuals :math:`e_1, \dots, e_T`),
with mean :math:`\bar X` and standard deviation :math:`\hat\sigma = s`, whose divisor
is :math:`n`. :math:`Z_t = (X_t - \bar X) / \hat\sigma`, :math:`\widehat{sk}` is the
mean of :math:`Z_t^3`, and :math:`\hat\rho_j` the autocorrelation at lag :math:`j`.
:math:`X_{(t)}` is the :math:`t`-th smallest value, and :math:`V_t = X_{(t+1)} -
X_{(t)}`. :math:`c` is the centre: the mean, unless it is known or the entry says
otherwise. :math:`I` is 1 if its argument holds and 0 if not, and sgn is the sign. A
star marks a replicate, and a hat an estimate.

Statistics
----------

.. currentmodule:: sm_symmetry.statistics
"""


def link(item):
    return f":class:`{type(item).__name__} <{public_name(item)}>`"


def public_name(item):
    return f"{type(item).__module__.rpartition('.')[0]}.{type(item).__name__}"


def row(statistic):
    facts = statistic._facts
    abilities = {
        "centre": facts.center_sign is not None,
        "asymptotic": can_run(statistic, Asymptotic()),
        "influence": has_influence(statistic),
    }
    cells = [
        ", ".join(f"``{name}``" for name in (facts.name, *facts.aliases)),
        link(statistic),
        {1: "positive", -1: "negative", 0: "distance"}[facts.sign],
        ", ".join(name for name, able in abilities.items() if able),
    ]
    return "   * - " + "\n     - ".join(cells)


def entry(name, item, source=""):
    """Give the definition, and each option that one of its symbols stands for."""
    opening, *sections = re.split(r"\n\w+\n-{3,}\n", inspect.getdoc(item))
    options = dict(re.findall(r"^(\w+) : .*\n((?:    .*\n)+)", "".join(sections), re.M))
    symbols = [
        f"``{field.name}={field.default!r}``: {' '.join(text.split())}"
        for field in dataclasses.fields(item)
        if ":math:" in (text := options.get(field.name, ""))
    ]
    heading = f"``{name}``\n{'~' * (len(name) + 4)}"
    return "\n\n".join([heading, opening, *symbols, f"{link(item)}{source}\n"])


def page():
    return "\n".join(
        [
            INTRODUCTION,
            *map(row, REGISTRY.values()),
            NOTATION,
            *(entry(k, s, f"; {s._facts.reference}") for k, s in REGISTRY.items()),
            "Schemes\n-------\n\n.. currentmodule:: sm_symmetry.resampling\n",
            *(entry(name, scheme) for name, scheme in SCHEMES.items()),
        ]
    )


def write(app, config):
    folder = Path(app.srcdir, "generated")
    folder.mkdir(exist_ok=True)
    (folder / "catalogue.rst").write_text(page(), "utf-8")


def setup(app):
    app.connect("config-inited", write)
