"""Whether a reader has changed a notebook's parameters, with make or by editing the first cell."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisinterp.compendium.limits import File, Limits
from seisinterp.compendium.output import wrapped

declared: dict[str, Limits] = {}  # by the notebook that runs in this kernel
_variables: Mapping[str, Any] = {}  # that notebook's globals, which stay up to date
_changed_at_first: dict[str, Any] = {}  # what `changes` gave when `declare` ran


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
    for name, allowed in limits.items():
        if name not in variables:
            raise ValueError(f"the first cell sets no parameter {name}")
        allowed.check(name, variables[name])
    _changed_at_first.update(changes())


def changes() -> dict[str, Any]:
    """Return the parameters that differ from their accepted values, apart from the paths of data.

    In JupyterLab a reader can run the first cell again and skip `declare`. So we look at the
    values now, and also remember those with which the earlier cells ran.
    """
    changed = dict(_changed_at_first)
    for name, allowed in declared.items():
        if not isinstance(allowed, File) and not np.array_equal(_variables[name], allowed.accepted):
            changed[name] = _variables[name]
    return changed


def describe_changes() -> str:
    """Return words such as "percentile = 99 in place of 99.8"; "" if nothing was changed."""
    return ", and ".join(
        f"{name} = {value!r} in place of {declared[name].accepted!r}"
        for name, value in changes().items()
    )


def check_default(holds: bool | np.bool_, statement: str) -> None:
    """Raise AssertionError unless the `statement` `holds`.

    If the reader has changed a parameter or named a file, it only prints that it does not.
    """
    if holds:
        return
    if not changes() and not _names_a_file():
        raise AssertionError(f"it should hold that {statement}")
    print(wrapped(f"With your values it no longer holds that {statement}."))


def _names_a_file() -> bool:
    """Return whether the reader has given a path for any parameter that takes one."""
    return any(_variables[name] for name, allowed in declared.items() if isinstance(allowed, File))
