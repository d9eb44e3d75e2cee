"""An executed notebook as a page: with full figures, and with what distracts folded away."""

import ast
import re
from pathlib import PurePosixPath
from textwrap import fill

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from seisinterp.compendium.claims import as_text
from tools.book import downloads, frames
from tools.book.claims import badges, claim_box
from tools.book.links import cell_label, figure_label, flat, relinked
from tools.execution import figure_in, printed, without_paths
from tools.gallery import claim_rows, command
from tools.papers import GALLERIES, folder_of, is_the_papers, title_of
from tools.references import Record

# A cell that uses one of these names, and no step of a method, is folded under these words.
_CHORES = {
    "grade": "the check",
    "declare": "the range of each parameter",
    "Sheet": "the code that draws",
}


def as_page(notebook: NotebookNode, page: str, records: dict[str, Record]) -> NotebookNode:
    """`notebook`, which lies at `page` in the repository and in the book."""
    name = page.removeprefix("notebooks/").removesuffix(".ipynb")
    own = {figure: record for figure, record in records.items() if record["notebook"] == name}
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        tags, cell.metadata = cell.metadata.get("tags", []), {}
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source, page, page)
            cells.append(cell)
        elif "solution" in tags:
            cells[-1].source = _solution(cells[-1].source, cell)
        else:
            cells += _code_cell(cell, page, own)
            if "check" in tags or "Exploration(" in cell.source:
                cell.outputs = []
            if "Exploration(" in cell.source:
                lesson = PurePosixPath(page).stem
                sliders = frames.sliders_html(frames.FRAMES / lesson, f"../../frames/{lesson}")
                cells.append(new_markdown_cell(sliders))
    title, _, rest = cells[0].source.partition("\n")
    cells[0].source = f"{title}\n\n{_header(name, page)}\n{rest}"
    notebook.cells = cells
    notebook.metadata = {
        "kernelspec": notebook.metadata["kernelspec"],
        "language_info": {"name": "python", "pygments_lexer": "python"},
    }
    return notebook


def _header(name: str, page: str) -> str:
    links = [downloads.link("Download this notebook", f"{flat(name)}.ipynb", page)]
    if folder := GALLERIES.get(folder_of(name)):
        links.append(f"[{folder.title}: all figures and verdicts](/figures/{folder_of(name)}.md)")
    links.append("[Get the code](/index.md#getting-the-code)")
    return " · ".join(links)


def _code_cell(cell: NotebookNode, page: str, records: dict[str, Record]) -> list[NotebookNode]:
    """The `cell`, and then its figures and its verdicts in place of their printed forms."""
    figures = [*filter(None, map(figure_in, cell.outputs))]
    claims = [(name, claim) for name, claim in claim_rows(records) if claim["cell"] == cell.id]
    texts = [fill(records[name]["caption"], 100) for name in figures]
    _remove_outputs(cell, [*texts, *(as_text(name, claim) for name, claim in claims)])
    after = [_figure(name, records[name], page) for name in figures]
    after += [new_markdown_cell(claim_box(name, records[name], claim)) for name, claim in claims]
    if claims:
        notebook = records[claims[0][0]]["notebook"]
        tested = ", ".join(dict.fromkeys(name for name, _ in claims))
        target = f"({cell_label(notebook, cell.id)})=\n*The test of a claim on {tested}:*"
        return [new_markdown_cell(target), cell, *after]
    if words := _chore(cell.source):
        prompts = {"code_prompt_show": f"Show {words}", "code_prompt_hide": f"Hide {words}"}
        cell.metadata = {"tags": ["hide-input"], "mystnb": prompts}
    return [cell, *after]


def _chore(source: str) -> str:
    """What a cell is for, if a reader can skip it; otherwise ""."""
    tree = ast.parse(source)
    if all(isinstance(step, ast.Import | ast.ImportFrom) for step in tree.body):
        return "the imports"
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return next((words for name, words in _CHORES.items() if name in names), "")


def _solution(text: str, cell: NotebookNode) -> str:
    """A solution's explanation, code and results in one closed box, below any heading of `text`."""
    heading, number, words = re.split(r"\*\*(\d+)\.\*\* ", text, maxsplit=1)
    body = f"{words}\n\n```python\n{cell.source}\n```\n\n```text\n{printed(cell)}```"
    return f"{heading}:::{{dropdown}} Solution {number}\n{body}\n:::"


def _remove_outputs(cell: NotebookNode, texts: list[str]) -> None:
    """Remove the previews of figures from `cell`, and the `texts` from what it printed."""
    # Standard error goes too: it holds only warnings, with paths of the machine that ran the build.
    rest = without_paths(printed(cell))
    for text in texts:
        # A record is kept while its numbers are within tolerance, so its last digits may differ.
        with_any_digits = re.sub(r"\d+", r"\\d+", re.escape(f"{text}\n"))
        rest = re.sub(with_any_digits, "", rest)
    others = [output for output in cell.outputs if output.output_type != "stream"]
    cell.outputs = [nbformat.v4.new_output("stream", text=rest)] if rest.strip() else []
    cell.outputs += [output for output in others if not figure_in(output)]


def _figure(name: str, record: Record, page: str) -> NotebookNode:
    """A figure with its caption, its verdicts, and the ways to take it further."""
    lines = [f":::{{figure}} /figures/{flat(name)}.png", f":name: {figure_label(name)}"]
    # Given a width, Sphinx links the picture to its full size.
    lines += [f":alt: {name}", ":width: 100%", ""]
    folder = GALLERIES.get(folder_of(name))
    heading = f"{title_of(name)} ({name})" if folder else name
    lines += [f"**{heading}.** {record['caption']}", ""]
    for claim in record["claims"]:
        test = f"[See its test.](#{cell_label(record['notebook'], claim['cell'])})"
        lines.append(f"- {badges([claim])} {claim['claim']} {test}")
    if folder and not record["claims"]:
        lines.append(badges([]))
    links = [f"Redraw it with `{command(name)}`"]
    links.append(downloads.link("Download the figure", f"{flat(name)}.png", page))
    if folder and folder.address:
        words = "The original, in the paper" if is_the_papers(name) else "The paper"
        links.append(f"[{words}]({folder.address})")
    return new_markdown_cell("\n".join([*lines, "", " · ".join(links), ":::"]))
