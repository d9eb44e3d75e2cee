"""An executed notebook as a page: its small previews give way to the full figures."""

from textwrap import fill

import nbformat
from nbformat import NotebookNode

from tools.book.links import relinked
from tools.references import Record


def label(figure: str) -> str:
    """The target by which other pages link to a figure."""
    return "figure-" + figure.replace("/", "-").replace("_", "-")


def as_page(notebook: NotebookNode, page: str, records: dict[str, Record]) -> NotebookNode:
    """`notebook`, which lies at `page` in the repository and in the book."""
    cells = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": ["hide-cell"]} if "solution" in tags else {}
        cells.append(cell)
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source, page, page)
        else:
            cells += [_figure(name, records[name]) for name in _take_figures(cell, records)]
    notebook.cells = cells
    notebook.metadata = {
        "kernelspec": notebook.metadata["kernelspec"],
        "language_info": {"name": "python", "pygments_lexer": "python"},
    }
    return notebook


def _take_figures(cell: NotebookNode, records: dict[str, Record]) -> list[str]:
    """Remove the previews and their printed captions from `cell`; return the figures' names."""
    names = [
        output.get("metadata", {}).get("image/jpeg", {}).get("figure") for output in cell.outputs
    ]
    others = [output for output, name in zip(cell.outputs, names, strict=True) if not name]
    # Standard error holds only warnings, with paths of the machine that ran the build.
    streams = [output for output in others if output.output_type == "stream"]
    printed = "".join(output.text for output in streams if output.name == "stdout")
    for name in filter(None, names):
        printed = printed.replace(fill(records[name]["caption"], 100) + "\n", "")
    cell.outputs = [nbformat.v4.new_output("stream", text=printed)] * bool(printed.strip())
    cell.outputs += [output for output in others if output.output_type != "stream"]
    return [*filter(None, names)]


def _figure(name: str, record: Record) -> NotebookNode:
    lines = [f":::{{figure}} /figures/{name}.png", f":name: {label(name)}", f":alt: {name}"]
    # Given a width, Sphinx links the picture to its full size.
    lines += [":width: 100%", "", f"**{name}.** {record['caption']}", ":::"]
    return nbformat.v4.new_markdown_cell("\n".join(lines))
