"""Which cells of a notebook a given cell needs, found from the names that each reads and sets.

A cell counts as changing a variable if it assigns to it or to a part of it, or calls one of its
methods as a statement, such as `runs.append(score)`. A function that changes its argument is not
seen, so call such a function in the cell that makes the argument.
"""

import ast
from collections.abc import Collection, Iterable
from copy import deepcopy

from nbformat import NotebookNode

_ALWAYS = {"parameters", "limits"}  # the tags of cells that every run needs


class _Names(ast.NodeVisitor):
    """Visits code in the order in which Python runs it."""

    def __init__(self, local: Iterable[str] = ()) -> None:
        self.reads: set[str] = set()  # before the code itself has set them
        self.sets = set(local)
        self.later: dict[str, set[str]] = {}  # by function: what it reads when it is called

    def visit_Name(self, node: ast.Name) -> None:
        if not isinstance(node.ctx, ast.Load):
            self.sets.add(node.id)
        elif node.id not in self.sets:
            self.reads.add(node.id)
        else:
            self.reads |= _with_callees(self.later.get(node.id, ()), self.later) - self.sets

    def visit_alias(self, node: ast.alias) -> None:
        self.sets.add(node.asname or node.name.split(".")[0])

    def visit_Assign(self, node: ast.Assign) -> None:
        self._visit_all([node.value, *node.targets])
        for target in node.targets:
            self._change(target)

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        self._visit_all([node.value, ast.parse(ast.unparse(node.target))])
        self._change(node.target)

    def visit_Expr(self, node: ast.Expr) -> None:
        self.visit(node.value)
        match node.value:
            case ast.Call(ast.Attribute(ast.Name(owner))):
                self.sets.add(owner)

    def visit_For(self, node: ast.For | ast.comprehension) -> None:
        self._visit_all([node.iter, node.target])
        self._visit_all(node.body + node.orelse if isinstance(node, ast.For) else node.ifs)

    def visit_If(self, node: ast.If) -> None:
        """What only one branch sets may keep its earlier value, which is therefore read."""
        self.visit(node.test)
        before, outcomes = self.sets, []
        for branch in node.body, node.orelse:
            self.sets = set(before)
            self._visit_all(branch)
            outcomes.append(self.sets)
        self.reads |= outcomes[0] ^ outcomes[1]
        self.sets = outcomes[0] | outcomes[1]

    def visit_FunctionDef(self, node: ast.FunctionDef) -> None:
        self._visit_all([*node.decorator_list, node.args, *filter(None, [node.returns])])
        self.later[node.name] = _inner_reads(node.args, node.body)
        self.sets.add(node.name)

    def visit_Lambda(self, node: ast.Lambda) -> None:
        self.visit(node.args)
        self._read(_inner_reads(node.args, [node.body]))

    def _comprehension(self, node: ast.ListComp | ast.DictComp) -> None:
        inner = _Names()
        for loop in node.generators:
            inner.visit_For(loop)
        inner._visit_all([node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt])
        self._read(inner.reads)

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = _comprehension

    def _read(self, names: Iterable[str]) -> None:
        self._visit_all(ast.Name(name, ast.Load()) for name in names)

    def _change(self, target: ast.expr) -> None:
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        if isinstance(target, ast.Name):
            self.sets.add(target.id)
        for part in getattr(target, "elts", ()):
            self._change(part)

    def _visit_all(self, nodes: Iterable[ast.AST]) -> None:
        for node in nodes:
            self.visit(node)


def _inner_reads(arguments: ast.arguments, body: list[ast.stmt] | list[ast.expr]) -> set[str]:
    inner = _Names(each.arg for each in ast.walk(arguments) if isinstance(each, ast.arg))
    inner._visit_all(body)
    return inner.reads | (set().union(*inner.later.values()) - inner.sets)


def _with_callees(names: Iterable[str], functions: dict[str, set[str]]) -> set[str]:
    """The `names`, and all that the `functions` among them read, however deeply."""
    found, waiting = set(), list(names)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += functions.get(name, ())
    return found


class Dependencies:
    """For each code cell of a `notebook`, by its id: the names that it reads, and who set them."""

    def __init__(self, notebook: NotebookNode) -> None:
        self._notebook = notebook
        self._sources: dict[str, dict[str, str]] = {}
        self._always = set()
        setters: dict[str, str] = {}
        functions: dict[str, set[str]] = {}
        for cell in notebook.cells:
            if cell.cell_type != "code":
                continue
            names = _Names()
            # IPython's own lines, such as %time, are no Python.
            lines = (line for line in cell.source.splitlines() if not line.startswith(("%", "!")))
            names.visit(ast.parse("\n".join(lines)))
            reads = _with_callees(names.reads, functions)
            self._sources[cell.id] = {name: setters[name] for name in reads if name in setters}
            setters |= dict.fromkeys(names.sets, cell.id)
            functions = {name: own for name, own in functions.items() if name not in names.sets}
            functions |= names.later
            if _ALWAYS & set(cell.metadata.get("tags", ())):
                self._always.add(cell.id)

    def needed(self, cells: Iterable[str]) -> set[str]:
        """The `cells`, and every cell that they need."""
        by_cell = {cell: set(sources.values()) for cell, sources in self._sources.items()}
        return _with_callees([*cells, *self._always], by_cell)

    def reads(self, cell: str, parameter: str) -> bool:
        """Whether the `cell`, or any cell that it needs, uses the `parameter`."""
        return any(parameter in self._sources[each] for each in self.needed([cell]))

    def users(self, parameter: str) -> list[str]:
        """The cells whose outcome the `parameter` can change."""
        return [cell for cell in self._sources if self.reads(cell, parameter)]

    def slice(self, cells: Collection[str]) -> NotebookNode:
        """A copy of the notebook with only the `cells` and those that they need."""
        kept, part = self.needed(cells), deepcopy(self._notebook)
        part.cells = [cell for cell in part.cells if cell.id in kept]
        return part
