"""The reference: the docstrings of what docs/api.md calls public, and of each method."""

import inspect
import pkgutil
import re
from importlib import import_module

from seisinterp.methods import METHODS
from tools import ROOT


def public_names() -> dict[str, list[str]]:
    """The full dotted names in each row of the table "What is public"."""
    table = (ROOT / "docs/api.md").read_text("utf-8").partition("## What is public")[2]
    rows = {}
    for places, names in re.findall(r"^\| (The package|`.*?) \| (.*) \|$", table, re.M):
        modules = [own for place in re.findall(r"`(.*?)`", places) for own in _modules(place)]
        found = [_home(name, modules or ["seisinterp"]) for name in re.findall(r"`(\w+)`", names)]
        rows[places.replace("`", "").replace(".*", "")] = found
    return rows


def reference() -> str:
    """The page, in reStructuredText."""
    parts = ["Reference\n========="]
    for number, (title, names) in enumerate(public_names().items()):
        parts += [_heading(title, "-"), *map(_entry, names)]
        if number == 0:
            parts.append(_heading("Methods", "-"))
            parts.append(
                "The keywords of each ``fill`` are that method's options in ``interpolate``."
            )
            for method in METHODS:
                module = f"seisinterp.methods.{method.replace('-', '_')}"
                parts += [_heading(method, "~"), f".. autofunction:: {module}.fill"]
    return "\n\n".join(parts) + "\n"


def _modules(place: str) -> list[str]:
    name = f"seisinterp.{place.removesuffix('.*')}"
    if not place.endswith(".*"):
        return [name]
    return [f"{name}.{each.name}" for each in pkgutil.iter_modules(import_module(name).__path__)]


def _home(name: str, modules: list[str]) -> str:
    """The module that defines `name`; failing that, the first that offers it."""
    offers = [module for module in modules if hasattr(import_module(module), name)]
    if not offers:
        raise ValueError(f"docs/api.md calls {name} public, but none of {modules} has it")
    defines = [
        module for module in offers if getattr(import_module(module), name).__module__ == module
    ]
    return f"{(defines or offers)[0]}.{name}"


def _entry(name: str) -> str:
    if inspect.isclass(pkgutil.resolve_name(name)):
        return f".. autoclass:: {name}\n   :members:\n   :inherited-members: tuple"
    return f".. autofunction:: {name}"


def _heading(title: str, mark: str) -> str:
    return f"{title}\n{mark * len(title)}"
