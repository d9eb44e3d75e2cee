"""The reference: what docs/api.md calls public, each method, and all that the notebooks import."""

import ast
import inspect
import json
import pkgutil
import re
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from pathlib import Path
from textwrap import indent
from typing import Any

from seisinterp.methods import METHODS
from tools import NOTEBOOKS, ROOT

_LONGEST_VALUE = 80  # characters; a constant whose value would not fit a line is only described
_INDENT = "   "  # of a directive's content


def reference() -> str:
    """Return the page, in reStructuredText."""
    public = public_names()
    fills = {method: f"seisinterp.methods.{method.replace('-', '_')}.fill" for method in METHODS}
    described = list(fills.values())
    parts = [_heading("Reference", "=")]
    for title, names in public.items():
        parts.append(_heading(title, "-"))
        parts += [_entry(name) for name in names]
        described += names
        if title == "The package":
            parts += _methods_section(fills)
    parts += _notebooks_section(described)
    return "\n\n".join(parts) + "\n"


def public_names() -> dict[str, list[str]]:
    """Return the full dotted names in each row of the table "What is public", by its title."""
    _, _, table = (ROOT / "docs/api.md").read_text("utf-8").partition("## What is public")
    rows = {}
    for places, names in re.findall(r"^\| (The package|`.*?) \| (.*) \|$", table, re.M):
        modules = []
        for place in re.findall(r"`(.*?)`", places):
            modules += _modules(place)
        if not modules:
            modules = ["seisinterp"]
        title = places.replace("`", "").replace(".*", "")
        rows[title] = [_full_name(name, modules) for name in re.findall(r"`(\w+)`", names)]
    return rows


def _modules(place: str) -> list[str]:
    """Return the module that a `place` of the table means, or all below it if it ends in ".*"."""
    name = f"seisinterp.{place.removesuffix('.*')}"
    if not place.endswith(".*"):
        return [name]
    below = pkgutil.iter_modules(import_module(name).__path__)
    return [f"{name}.{module.name}" for module in below]


def _full_name(name: str, modules: list[str]) -> str:
    """Return `name` in the module that defines it; failing that, in the first that offers it."""
    offering = [module for module in modules if hasattr(import_module(module), name)]
    if not offering:
        raise ValueError(f"docs/api.md calls {name} public, but none of {modules} has it")
    for module in offering:
        if getattr(import_module(module), name).__module__ == module:
            return f"{module}.{name}"
    return f"{offering[0]}.{name}"


def notebook_names(folder: Path = NOTEBOOKS) -> list[str]:
    """Return the full dotted names of all that the notebooks in `folder` take from seisinterp."""
    names = set()
    for path in folder.rglob("*.ipynb"):
        if path.parent.name != ".ipynb_checkpoints":
            names |= _names_used(_code_of(path))
    return sorted(names)


def _code_of(notebook: Path) -> ast.Module:
    """Return all code cells as one program, less IPython's lines, such as %time."""
    lines = []
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            lines += "".join(cell["source"]).splitlines()
    return ast.parse("\n".join(line for line in lines if not line.startswith(("%", "!"))))


def _names_used(code: ast.Module) -> set[str]:
    """Return what `code` imports from seisinterp, and what it takes from an imported module."""
    names = set()
    modules = {}  # their full names, by what the code calls them
    for node in ast.walk(code):
        if isinstance(node, ast.Import):
            imported = {alias.name: alias.asname or alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported = {
                f"{node.module}.{alias.name}": alias.asname or alias.name for alias in node.names
            }
        else:
            continue
        for name, local_name in imported.items():
            if name.split(".")[0] == "seisinterp":
                names.add(name)
                if inspect.ismodule(_resolve(name)):
                    modules[local_name] = name
    for node in ast.walk(code):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in modules:
            module = modules[ast.unparse(node.value)]
            # A notebook may later give the module's name to something else.
            if hasattr(import_module(module), node.attr):
                names.add(f"{module}.{node.attr}")
    return names


def _resolve(name: str) -> Any:
    """Return what `from a.b import c` gives for the `name` "a.b.c".

    That is the function where, as with `moveout.nmo`, one hides the module of the same name.
    """
    module, _, attribute = name.rpartition(".")
    if module and hasattr(import_module(module), attribute):
        return getattr(import_module(module), attribute)
    return import_module(name)


def _methods_section(fills: dict[str, str]) -> list[str]:
    """Return the paragraphs on the methods, given the full name of each one's `fill`."""
    parts = [
        _heading("Methods", "-"),
        "The keywords of each ``fill`` are that method's options in ``interpolate``.",
    ]
    for method, name in fills.items():
        parts += [_heading(method, "~"), _entry(name)]
    return parts


def _notebooks_section(described: list[str]) -> list[str]:
    """Return the paragraphs on what the notebooks import beyond the names already `described`."""
    by_module: dict[str, list[str]] = {}
    for name in notebook_names():
        if name not in described:
            is_module = inspect.ismodule(_resolve(name))
            module = name if is_module else name.rpartition(".")[0]
            by_module.setdefault(module, []).append(name)

    parts = [
        _heading("In the notebooks", "-"),
        "The notebooks import these names too. Each stands under the module that it comes from.",
    ]
    described = list(described)
    for module, names in sorted(by_module.items()):
        parts.append(_heading(module.removeprefix("seisinterp."), "~"))
        for name in names:
            twin = _twin(name, described)
            if twin is None:
                parts.append(_entry(name))
                described.append(name)
            else:
                parts.append(f"``{name}`` is :py:obj:`{twin}`.")
    return parts


def _twin(name: str, others: list[str]) -> str | None:
    """Return the one of `others` that is the same class or function as `name`, if any is."""
    value = _resolve(name)
    if not (inspect.isclass(value) or inspect.isfunction(value)):
        return None  # two constants may be equal by chance
    for other in others:
        if _resolve(other) is value:
            return other
    return None


def _entry(name: str) -> str:
    """Return the directive that describes a module, a class, a function or a constant."""
    value = _resolve(name)
    if inspect.ismodule(value):
        return f".. automodule:: {name}"
    if inspect.isclass(value):
        members = [indent(member, _INDENT) for member in _members(name, value)]
        return "\n\n".join([f".. autoclass:: {name}{_arguments(value)}", *members])
    if inspect.isfunction(inspect.unwrap(value)):
        return f".. autofunction:: {name}{_arguments(value)}"
    return _constant(name, value)


def _members(name: str, kind: type) -> list[str]:
    """Return a directive for each public method and property of a class that has a docstring.

    Those that it inherits count too, unless they come from another library.
    """
    members: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("seisinterp"):
            members |= vars(base)

    module, _, class_name = name.rpartition(".")
    directives = []
    for member_name, member in members.items():
        if member_name.startswith("_") or not inspect.getdoc(getattr(kind, member_name)):
            continue
        target = f"{module}::{class_name}.{member_name}"
        if isinstance(member, property | cached_property):
            directives.append(f".. autoproperty:: {target}")
        elif isinstance(member, classmethod | staticmethod):
            directives.append(f".. automethod:: {target}{_arguments(getattr(kind, member_name))}")
        elif inspect.isfunction(member):
            directives.append(f".. automethod:: {target}{_arguments(member, skip_self=True)}")
    return directives


def _arguments(function: Callable[..., Any], skip_self: bool = False) -> str:
    """Return a signature with the values of its defaults, where the source may name constants.

    It has no types, since the docstrings give shapes and units.
    """
    parameters = list(inspect.signature(function).parameters.values())
    if skip_self:
        parameters = parameters[1:]
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    # Python prints a default function with its address, and a dataclass's new list as <factory>.
    text = re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(bare)))
    return text.replace("<factory>", "...")


def _constant(name: str, value: Any) -> str:
    """Return the directive for a constant or a type alias: its value, and its comment."""
    module, _, short_name = name.rpartition(".")
    lines = [f".. py:data:: {short_name}", f"{_INDENT}:module: {module}"]
    shown = repr(value)
    if len(shown) <= _LONGEST_VALUE and "\n" not in shown:
        lines.append(f"{_INDENT}:value: {shown}")
    comment = _comment_on(short_name, module)
    if comment:
        lines += ["", _INDENT + comment]
    return "\n".join(lines)


def _comment_on(name: str, module: str) -> str:
    """Return the comment on the assignment of `name`, following `module`'s imports to find it."""
    source = inspect.getsource(import_module(module))
    for statement in ast.parse(source).body:
        match statement:
            case ast.Assign([ast.Name(target)]) | ast.AnnAssign(ast.Name(target)) if target == name:
                return _comment_of(statement, source.splitlines())
            case ast.ImportFrom(home, aliases) if name in [alias.name for alias in aliases]:
                return _comment_on(name, home)
    return ""


def _comment_of(statement: ast.stmt, lines: list[str]) -> str:
    """Return the comment at the end of a `statement`, or else the one just above it."""
    last_line = lines[statement.end_lineno - 1].encode()  # `ast` counts columns in bytes
    beside = last_line[statement.end_col_offset :].decode().strip()
    if beside:
        return beside.removeprefix("#").strip()
    above = []
    for line in reversed(lines[: statement.lineno - 1]):
        if not line.startswith("#"):
            break
        above.insert(0, line.removeprefix("#").strip())
    return " ".join(above)


def _heading(title: str, mark: str) -> str:
    return f"{title}\n{mark * len(title)}"
