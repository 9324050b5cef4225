"""Bring objects of formats 1 to 5 into the present shape.

A file may hold what an earlier release had read from a still earlier one, so each
migration goes by the fields that it finds, and not by the version. Classes are looked
up by their stored names, as this layer imports none of them.
"""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

from sm_symmetry._remarks import as_template
from sm_symmetry.storage._old_remarks import as_remark, as_remarks
from sm_symmetry.storage._plain import class_named, is_ours, stored_name

_Fields = dict[str, Any]
_TOO_SLIGHT = (
    "Leave the autocorrelation that remains: it is too slight to be worth another lag."
)
_NO_REMEDY = "The model has no remedy left to try for the {what}."
_BOUNDS = (
    " forecast_interval(fitted, steps) gives bounds that follow the shocks themselves. "
    "Check them on your data with backtest_intervals."
)


def migrate(item: Any, seen: dict[int, Any] | None = None) -> None:
    """Change the package's own objects in place, each after those that it holds."""
    seen = {} if seen is None else seen
    if id(item) in seen:
        return
    if isinstance(item, dict | list | tuple):
        for member in item.values() if isinstance(item, dict) else item:
            migrate(member, seen)
    elif classes := [cls for cls in type(item).__mro__ if is_ours(cls)]:
        seen[id(item)] = item
        migrate(vars(item), seen)
        for name in map(stored_name, reversed(classes)):
            for migration in _MIGRATIONS.get(name, ()):
                migration(item, vars(item))


def _default(name: str, value: Any) -> Callable[[Any, _Fields], Any]:
    return lambda _, fields: fields.setdefault(name, value)


def _dates_from_labels(series: Any, fields: _Fields) -> None:
    if "dates" not in fields:
        fields["dates"] = series.dates_in_labels()


def _renamed(old: str, new: str) -> Callable[[Any, _Fields], Any]:
    return lambda _, fields: old in fields and fields.setdefault(new, fields.pop(old))


def _words_to_remarks(_: Any, fields: _Fields) -> None:
    for name in fields.keys() & {"notes", "warnings"}:
        fields[name] = as_remarks(fields[name])


def _private_warnings(_: Any, fields: _Fields) -> None:
    if "warnings" in fields:
        fields["_warnings"] = as_remarks(fields.pop("warnings"))


def _error_from_memo(_: Any, fields: _Fields) -> None:
    if "error" not in fields and "influence" in fields["memo"]:
        fields["error"] = tuple(fields["memo"].pop("influence").tolist())


def _pvalue_error(outcome: Any, fields: _Fields) -> None:
    # Format 2 holds p-values that a formula had raised, without widening.
    by_formula = outcome.unguarded_pvalue and outcome.widening == 1
    variance = outcome.pvalue * (1 - outcome.pvalue) / (outcome.drawn or math.inf)
    fields["pvalue_error"] = 0.0 if by_formula else math.sqrt(variance)


def _keep_old_interval(_: Any, fields: _Fields) -> None:
    """Mark an outcome for `old_interval`. Those of format 5 have the field already."""
    fields.setdefault("pvalue_of_zero", 0.0)


def _replicates_of_cs(results: Any, _: _Fields) -> None:
    """Draw the replicates of CS, whose value format 2 gave to a joint test."""
    (outcome,) = results._outcomes
    if outcome.parts and not outcome.null.size:
        results.parts  # noqa: B018  # draws them, unless they were stored
        cs = outcome.memo["cs"]
        vars(outcome).update(null=cs.null, critical=cs.critical)


def _unused_engle_ng(_: Any, fields: _Fields) -> None:
    if fields.get("engle_ng", 0) is None:  # every source of format 3 had it
        del fields["engle_ng"]


def _gather_source(_: Any, fields: _Fields) -> None:
    """Gather the fields of a source, which formats 1 and 2 kept on the test."""
    if "_source" in fields:
        return
    source = class_named("pair" if "_second" in fields else "source")
    names = {f"_{known.name}": known.name for known in dataclasses.fields(source)}
    names |= {"_first_model": "model_name", "_law": "distribution"}
    found = {names[old]: fields.pop(old) for old in fields.keys() & names}
    found["warnings"] = as_remarks(found.get("warnings", ()))
    fields["_source"] = source(**found)


def _leverage_source(_: Any, fields: _Fields) -> None:
    fields["_source"] = class_named("leverage source")(**vars(fields["_source"]))


def _table_cells(_: Any, fields: _Fields) -> None:
    fields["_cells"] = tuple(tuple(map(_cell, row)) for row in fields["_cells"])


def _cell(stored: Any) -> Any:
    if isinstance(stored, str):  # the reason why it was not tested
        return as_remark(stored)
    if not isinstance(stored, tuple):
        return stored
    cls, state = stored  # as format 1 held results
    results = object.__new__(cls)
    vars(results).update(state)
    return results


def _transformer_record(_: Any, fields: _Fields) -> None:
    if record := fields.get("_record"):
        record.setdefault("sample", "")
        record["warnings"] = as_remarks(record["warnings"])


def _sentences_to_advice(_: Any, fields: _Fields) -> None:
    """Turn the advice of format 4, which was sentences, into data that keeps them."""
    if "last_resort" in fields:
        return
    advice, answers = class_named("advice"), [vars(own) for own in fields["each"]]
    for own in answers:
        ends = tuple(a["name"] for a in answers if own["name"] in a["covered_by"])
        rank = own["can_wait"] + 2 * (own["advice"] == _TOO_SLIGHT)
        words = own["advice"]
        own["advice"] = (
            advice(words, as_template(words), rank=rank, ends=ends) if words else None
        )
    for own in answers:
        del own["covered_by"], own["can_wait"]
    step = fields["first_step"]
    fields["first_step"] = None
    if step:  # which was always to take logs, in the same words as any check's
        same = (own for own in answers if own["advice"] and own["advice"].kind == step)
        for own in same:
            vars(own["advice"])["kind"] = "logs"
        fields["first_step"] = advice("logs", as_template(step))
    bounds = _BOUNDS * fields.pop("terms").can_forecast
    fields["last_resort"] = advice("nothing left", _NO_REMEDY + bounds)


_MIGRATIONS: dict[str, list[Callable[[Any, _Fields], Any]]] = {
    "series": [_words_to_remarks, _dates_from_labels],
    "estimate": [_words_to_remarks, _error_from_memo],
    "outcome": [
        _pvalue_error,
        _keep_old_interval,
        _renamed("law_pvalue", "residual_pvalue"),
    ],
    "source": [_words_to_remarks, _unused_engle_ng, _renamed("law", "distribution")],
    "Specification": [_gather_source],
    "LeverageTest": [_leverage_source],
    "ConditionalSymmetryResults": [_replicates_of_cs],
    "ComparisonResults": [
        _default("_second_opinion", None),
        _default("_widening", 1.0),
        _default("_cause", None),
        _default("_withheld", (False, False)),
    ],
    "checks": [_sentences_to_advice],
    "Diagnosis": [_default("_ticks", None), _default("_season", "")],
    "SymmetryTable": [_table_cells, _default("_family", "table")],
    "ForecastDistribution": [
        _private_warnings,
        _default("_stuck", (0.0, 0.0)),
        _default("_is_inverted", False),
    ],
    "BacktestResults": [_private_warnings, _default("_has_old_verdict", True)],
    "preprocessing.Estimator": [_default("missing", "drop")],
    "preprocessing.SymmetrizingTransformer": [_transformer_record],
}
