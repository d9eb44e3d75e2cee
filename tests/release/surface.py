"""Describe what a checkout promises. At a release: `python -m tests.release.surface > FILE`."""

import ast
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import nbformat

import seisinterp
from seisinterp.cli import _parser
from seisinterp.methods import METHODS
from tools import parameters

ROOT = Path(seisinterp.__file__).parents[2]


def arguments(function):
    """[name, kind, has a default] of each argument."""
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, each.default is not each.empty] for each in found]


def describe(thing):
    """The arguments of a callable, and of each public member if it is a class of ours."""
    if not getattr(thing, "__module__", "").startswith("seisinterp") or not callable(thing):
        return {}
    described = {"": arguments(thing)}
    if inspect.isclass(thing):
        for base in thing.__mro__:
            if base.__module__.startswith("seisinterp"):
                for name in [*vars(base), *vars(base).get("__annotations__", ())]:
                    member = getattr(thing, name, None)
                    if name[0] != "_":
                        is_method = inspect.isroutine(member) and callable(member)
                        described[name] = arguments(member) if is_method else []
    return described


def imports(code):
    """Each "module:name" that `code` imports from the package."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("seisinterp"):
            yield from (f"{node.module}:{alias.name}" for alias in node.names)


def public_names():
    """Each "module:name" in the last table of docs/api.md."""
    table = (ROOT / "docs/api.md").read_text("utf-8").partition("## What is public")[2]
    for row in re.findall(r"^\| (?!Module)(.*) \| (.*) \|$", table, re.M):
        modules = []
        for word in re.findall(r"`([\w.*]+)`", row[0]):
            paths = (ROOT / "lib/seisinterp").glob(word.replace(".", "/") + ".py")
            modules += [word[:-1] + path.stem for path in paths] if "*" in word else [word]
        modules = [f"seisinterp.{module}" for module in sorted(modules)] or ["seisinterp"]
        for name in re.findall(r"`(\w+)`", row[1]):
            homes = [module for module in modules if hasattr(import_module(module), name)]
            own = [home for home in homes if resolve(f"{home}:{name}").__module__ == home]
            yield f"{(own or homes)[0]}:{name}"


def resolve(path):
    module, name = path.split(":")
    return getattr(import_module(module), name)


def notebooks():
    paths = sorted(ROOT.glob("notebooks/*/*.ipynb"))
    return {f"{path.parent.name}/{path.stem}": nbformat.read(path, as_version=4) for path in paths}


def code_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")


def method_options():
    modules = {name: f"seisinterp.methods.{name.replace('-', '_')}:fill" for name in METHODS}
    own = {name: [each[0] for each in arguments(resolve(at))[1:]] for name, at in modules.items()}
    shared = [each[0] for each in arguments(resolve("seisinterp:interpolate"))[2:-1]]
    return {name: [*dict.fromkeys(options + shared)] for name, options in own.items()}


def flags():
    commands = _parser()._subparsers._group_actions[0].choices
    return {name: sorted(parser._option_string_actions) for name, parser in commands.items()}


def surface():
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.S)
    codes = [*examples, *map(code_of, notebooks().values())]
    names = {*public_names(), *(path for code in codes for path in imports(code))}
    return {
        "examples": examples,
        "names": {path: describe(resolve(path)) for path in sorted(names)},
        "methods": method_options(),
        "flags": flags(),
        "targets": re.findall(r"^([a-z-]+):.*## ", (ROOT / "Makefile").read_text("utf-8"), re.M),
        "parameters": {name: parameters.declared(book) for name, book in notebooks().items()},
    }


if __name__ == "__main__":
    parts = []
    for key, value in surface().items():  # a line an entry, so that the file can be read
        if isinstance(value, dict):
            lines = (f" {json.dumps(name)}: {json.dumps(item)}" for name, item in value.items())
            parts.append(f'"{key}": {{\n' + ",\n".join(lines) + "\n}")
        else:
            parts.append(f'"{key}": {json.dumps(value, indent=1)}')
    print("{\n" + ",\n".join(parts) + "\n}")
