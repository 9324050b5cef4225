"""Write the API page from each public module's ``__all__``."""

import inspect
from collections import defaultdict
from pathlib import Path

import sm_symmetry
from sm_symmetry import preprocessing, resampling, simulation, statistics

MODULES = (sm_symmetry, statistics, resampling, preprocessing, simulation)
# A name goes to the topic with the longest match of the module that defines it.
TOPICS = {
    "Tests": ["models", "diagnosis", "seasons"],
    "Tables": ["tables"],
    "Fitted models and forecasts": ["forecasting", "_hooks", "residuals"],
    "Results": [],  # whatever can be loaded
    "Warnings and errors": ["exceptions"],
    "scikit-learn transformers": ["preprocessing"],
    "Statistics": ["statistics"],
    "Resampling schemes": ["resampling"],
    "Studies": ["simulation._study", "simulation._papers"],
    "Processes": ["simulation"],
    "Noise distributions": ["simulation._noise"],
}
INTRODUCTION = """API
===

These names, with their documented arguments and members, are the public interface.
Everything else is private. ``help()`` shows the same text.
"""
SECTION = """
{title}
{rule}

.. currentmodule:: {module}

.. autosummary::
   :toctree: api
   :nosignatures:

   {names}
"""


def topic_of(item):
    if hasattr(item, "load"):
        return "Results"
    source = item.__module__.removeprefix("sm_symmetry.")
    return max(
        (len(start), topic)
        for topic, starts in TOPICS.items()
        for start in starts
        if source.startswith(start)
    )[1]


def page():
    names, homes = defaultdict(list), {}
    for module in MODULES:
        for name in module.__all__:
            if not inspect.ismodule(item := getattr(module, name)):
                names[topic_of(item)].append(name)
                homes[topic_of(item)] = module.__name__
    return INTRODUCTION + "".join(
        SECTION.format(
            title=topic,
            rule="-" * len(topic),
            module=homes[topic],
            names="\n   ".join(names[topic]),
        )
        for topic in TOPICS
    )


def write(app, config):
    folder = Path(app.srcdir, "generated")
    folder.mkdir(exist_ok=True)
    (folder / "api.rst").write_text(page(), "utf-8")


def hide_constructor(app, what, name, item, options, signature, returns):
    """Users get results from a test, and never build them."""
    if what == "class" and topic_of(item) == "Results":
        return "", None
    return None


def setup(app):
    app.connect("config-inited", write)
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-signature", hide_constructor, priority=0)
