"""The public names and signatures are a promise, and imports point one way."""

import ast
import importlib
import inspect
import re
from pathlib import Path

import pytest

import sm_symmetry

PACKAGE = Path(sm_symmetry.__file__).parent
ROOT = Path(__file__).parents[1]
MODULES = ["", ".statistics", ".resampling", ".preprocessing", ".simulation"]
FLOORS = {
    "numerics": -1,
    "seasons": 0.5,
    **dict.fromkeys(["statistics", "resampling", "residuals"], 1),
    "inference": 2,
    "results": 3,
    "models": 4,
    **dict.fromkeys(["tables", "forecasting"], 4.5),
    **dict.fromkeys(["diagnosis", "preprocessing", "simulation"], 5),
    "_hooks.py": 6,
}


def public_objects():
    for suffix in MODULES:
        module = importlib.import_module("sm_symmetry" + suffix)
        for name in module.__all__:
            if not inspect.ismodule(item := getattr(module, name)):
                yield f"{module.__name__}.{name}", item


def signature(function):
    if inspect.isclass(function) and issubclass(function, Exception):
        return f" extends {function.__base__.__name__}"
    if inspect.isclass(function) and hasattr(function, "load"):
        return ""  # results are returned, never constructed by users
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare))


def own_members(cls):
    """Return the public members that this package, not a library, gives a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("sm_symmetry")]
    names = {name for base in ours for name in vars(base)}
    # scikit-learn generates set_fit_request and the like.
    return sorted(n for n in names if not n.startswith(("_", "set_")))


def interface():
    lines = []
    for path, item in public_objects():
        lines.append(path + signature(item))
        for name in own_members(item) if inspect.isclass(item) else ():
            member = getattr(item, name)
            call = signature(member) if inspect.isroutine(member) else ""
            lines.append(f"{path}.{name}{call}")
    return lines


def parameters_in(call):
    """Map each parameter of a written signature to its default and its position."""
    arguments = ast.parse(f"def f{call}: ...").body[0].args
    leading = [None] * (len(arguments.args) - len(arguments.defaults))
    defaults = [*leading, *arguments.defaults, *arguments.kw_defaults]
    places = [*range(len(arguments.args)), *[None] * len(arguments.kwonlyargs)]
    return {
        argument.arg: (default and ast.unparse(default), place)
        for argument, default, place in zip(
            arguments.args + arguments.kwonlyargs, defaults, places, strict=True
        )
    }


def breaches(promised, present):
    """List the promised lines that are gone or changed; additions are welcome."""

    def split(line):
        return re.fullmatch(r"([\w.]+)(.*)", line).groups()

    def holds(old, new):
        if new is None or not (old.startswith("(") and new.startswith("(")):
            return old == new
        before, after = parameters_in(old), parameters_in(new)
        optional = all(after[name][0] for name in after.keys() - before.keys())
        return before.items() <= after.items() and optional

    now = dict(map(split, present))
    return [
        line for line in promised if not holds(split(line)[1], now.get(split(line)[0]))
    ]


def test_names_and_signatures_are_as_promised():
    promised = (ROOT / "tests/data/public_api.txt").read_text().splitlines()
    assert breaches(promised, interface()) == []


@pytest.mark.parametrize(
    ("present", "kept"),
    [
        (["f(a, b=1, *, c=2)", "g()"], True),
        (["f(a, b=1, e=0, *, d=None, c=2)"], True),
        ([], False),
        (["f(a, b=1)"], False),
        (["f(a, b=0, *, c=2)"], False),
        (["f(a, *, b=1, c=2)"], False),
        (["f(a, e=0, b=1, *, c=2)"], False),
        (["f(a, b=1, *, c=2, d)"], False),
    ],
)
def test_the_pin_fails_only_on_removals_and_changes(present, kept):
    assert (not breaches(["f(a, b=1, *, c=2)"], present)) == kept


@pytest.mark.parametrize("path", dict(public_objects()))
def test_public_objects_are_documented(path):
    item = dict(public_objects())[path]
    if not (inspect.isclass(item) and issubclass(item, Exception)):
        assert ">>> " in item.__doc__


def imports_in(file):
    """Yield the parts of each of the package's own modules that a file imports."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("sm_symmetry."):
            yield node.module.split(".")[1:]


def test_imports_point_only_downward():
    for file in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        own = file.relative_to(PACKAGE).parts[0]
        for other, *_ in imports_in(file):
            if other != own and other in FLOORS:
                assert FLOORS[other] < FLOORS.get(own, 0), f"{file} imports {other}"


def test_a_question_builds_on_no_other_but_the_test_of_a_series():
    questions = {folder.parent.name for folder in PACKAGE.glob("models/*/__init__.py")}
    assert {"marginal", "regression"} < questions
    for file in PACKAGE.glob("models/**/*.py"):
        used = {
            parts[1] for parts in imports_in(file) if parts[0] == "models" and parts[1:]
        }
        allowed = (
            {file.parent.name, "marginal"} if file.parent.name in questions else ()
        )
        assert (used & questions).issubset(allowed), file


if __name__ == "__main__":  # at a release: python -m tests.test_public_api
    (ROOT / "tests/data/public_api.txt").write_text("\n".join(interface()) + "\n")
