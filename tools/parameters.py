"""Strict overrides of notebook parameters: papermill itself only warns of a misspelt one."""

import ast
from collections.abc import Iterable
from typing import Any

from nbformat import NotebookNode

from seisinterp.checks import check_choice
from seisinterp.compendium import settings
from seisinterp.compendium.limits import Limits

_WORDS = {"true": True, "false": False, "none": None}


def declared(notebook: NotebookNode) -> dict[str, Any]:
    """The defaults in the cell tagged `parameters`, which may only assign literals."""
    defaults = {}
    for cell in notebook.cells:
        if "parameters" not in cell.metadata.get("tags", ()):
            continue
        for statement in ast.parse(cell.source).body:
            try:
                match statement:
                    case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                        ast.Name(name), _, value
                    ):
                        defaults[name] = ast.literal_eval(value)
                    case _:
                        raise ValueError
            except ValueError:
                raise ValueError(
                    f"`{ast.unparse(statement)}` is not `name = literal`; move it out of the "
                    "parameters cell, where a derived value would ignore overrides"
                ) from None
    return defaults


def overrides(notebook: NotebookNode, assignments: Iterable[str]) -> dict[str, Any]:
    """Parse `name=value` words, and check each name and type against the notebook's defaults."""
    defaults, values = declared(notebook), {}
    for assignment in assignments:
        name, text = split(assignment)
        check_choice("parameter", name, defaults)
        values[name] = _parse(name, text, defaults[name])
    return values


def split(assignment: str) -> tuple[str, str]:
    """The name and the text of the value in a word `name=value`."""
    name, equals, text = assignment.partition("=")
    if not equals:
        raise ValueError(f"write a parameter as name=value without spaces, not {assignment!r}")
    return name, text


def limits(notebook: NotebookNode, values: dict[str, Any] | None = None) -> dict[str, Limits]:
    """What the cell tagged `limits` declares, if there is one. It checks any `values` too."""
    found = {}
    for cell in notebook.cells:
        if "limits" in cell.metadata.get("tags", ()):
            try:
                exec(cell.source, declared(notebook) | (values or {}))
                found = dict(settings.declared)
            finally:
                settings.declare({})  # this process runs no notebook
    return found


def check_accepted(notebook: NotebookNode) -> None:
    """Raise ValueError unless the notebook's values are those on which its verdicts rest."""
    accepted = {name: own.accepted for name, own in limits(notebook).items()}
    values = declared(notebook)
    if not accepted:
        return
    for name, value in values.items():
        if name not in accepted:
            raise ValueError(f"the cell tagged `limits` lacks the parameter {name}")
        if value != accepted[name]:
            raise ValueError(
                f"{name} is {value!r} in the first cell, but {accepted[name]!r} in the cell tagged "
                "`limits`; to make a new value the accepted one, change both"
            )


def _parse(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        value = _WORDS.get(text.lower(), text)
    value = list(value) if isinstance(value, tuple) else value  # papermill knows no tuples
    if default is not None and value is not None and _kind(value) != _kind(default):
        raise ValueError(f"{name} takes a value like {default!r}, not {text!r}")
    return value


def _kind(value: Any) -> type:
    return {int: float, tuple: list}.get(type(value), type(value))
