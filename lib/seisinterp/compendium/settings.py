"""Whether a reader has changed a notebook's parameters, with make or by editing the first cell."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import numpy as np

from seisinterp.compendium.limits import File, Limits

declared: dict[str, Limits] = {}  # by the notebook that runs in this kernel
_variables: Mapping[str, Any] = {}
_changed_at_first: dict[str, Any] = {}


def declare(variables: Mapping[str, Any], /, **limits: Limits) -> None:
    """Check each parameter among the notebook's `variables` against its `limits`.

    From then on, a figure's caption names every value that is not the accepted one, and while
    there is such a value no verdict is given.
    """
    global _variables
    _variables = variables
    declared.clear()
    declared.update(limits)
    _changed_at_first.clear()
    for name, own in limits.items():
        if name not in variables:
            raise ValueError(f"the first cell sets no parameter {name}")
        own.check(name, variables[name])
    _changed_at_first.update(changes())


def changes() -> dict[str, Any]:
    """The parameters that differ from their accepted values, apart from the paths of data.

    In JupyterLab a reader can run the first cell again and skip `declare`. So we look at the
    values now, and also remember those with which the earlier cells ran.
    """
    now = {
        name: _variables[name]
        for name, own in declared.items()
        if not isinstance(own, File) and not np.array_equal(_variables[name], own.accepted)
    }
    return _changed_at_first | now


def describe_changes() -> str:
    """Such as "percentile = 99 in place of 99.8"; empty if nothing was changed."""
    return ", and ".join(
        f"{name} = {value!r} in place of {declared[name].accepted!r}"
        for name, value in changes().items()
    )


def check_default(holds: bool | np.bool_, statement: str) -> None:
    """Stop unless the `statement` holds. With a reader's own values or file, only say so."""
    if holds:
        return
    has_file = any(_variables[name] for name, own in declared.items() if isinstance(own, File))
    if not changes() and not has_file:
        raise AssertionError(f"it should hold that {statement}")
    print(fill(f"With your values it no longer holds that {statement}.", 100))
