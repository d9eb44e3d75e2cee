"""A page of thumbnails for each paper, with its verdicts and its errata."""

import re

from tools import ROOT
from tools.book.claims import STAMP, badges, claim_box
from tools.book.links import figure_label, flat, relinked
from tools.gallery import cite, claim_rows, describe_data
from tools.papers import GALLERIES, folder_of, is_the_papers, place, title_of
from tools.references import Record


def overview(records: dict[str, Record]) -> str:
    """One card for each gallery."""
    cards = []
    for folder, entry in GALLERIES.items():
        own = _of(folder, records)
        first = f"{folder}/idea" if f"{folder}/idea" in own else next(iter(own))
        published = sum(map(is_the_papers, own))
        count = f"{len(own) - published} figures of ours."
        count = f"The paper's {published} figures, and {count}" if published else count
        if any(record["simulated"] for record in own.values()):
            count += f" Some rest on a {STAMP}."
        text = f"{entry.idea}\n\n{count}\n\n{badges([claim for _, claim in claim_rows(own)])}"
        cards.append(_card(entry.title, first, f":link: {folder}\n:link-type: doc", text))
    return f"# The figures\n\n{_grid(cards)}"


def gallery(folder: str, records: dict[str, Record]) -> str:
    """The page of the figures in `folder`."""
    own, cards = _of(folder, records), {True: [], False: []}
    for name, record in own.items():
        data = STAMP if record["simulated"] else f"*Data: {describe_data(name, record)}.*"
        text = f"{badges(record['claims'])}\n\n{record['caption']}\n\n{data}"
        link = f":link: {figure_label(name)}\n:link-type: ref"
        cards[is_the_papers(name)].append(_card(title_of(name), name, link, text))
    parts = [f"# {GALLERIES[folder].title}", cite(folder)]
    for heading, is_published in ("The paper's figures", True), ("Our figures", False):
        if cards[is_published]:
            parts += [f"## {heading}", _grid(cards[is_published])]
    parts.append("## Verdicts")
    parts.append("[The claims](claims.md) explains the verdicts, and the scale behind them.")
    parts += [claim_box(name, own[name], claim) for name, claim in claim_rows(own)]
    if errata := _errata(folder):
        parts += ["## Errata", relinked(errata, "docs/errata.md", f"figures/{folder}.md")]
    notebooks = dict.fromkeys(record["notebook"] for record in own.values())
    parts += ["## Notebooks", toctree([f"/notebooks/{name}" for name in notebooks])]
    return "\n\n".join(parts) + "\n"


def toctree(pages: list[str], *options: str) -> str:
    """A table of contents."""
    return "\n".join(["```{toctree}", ":maxdepth: 1", *options, "", *pages, "```"])


def _of(folder: str, records: dict[str, Record]) -> dict[str, Record]:
    """The paper's own figures come first."""
    return {name: records[name] for name in sorted(records, key=place) if folder_of(name) == folder}


def _errata(folder: str) -> str:
    """The section of docs/errata.md that is headed by the folder's name, if there is one."""
    for section in re.split(r"^## ", (ROOT / "docs/errata.md").read_text("utf-8"), flags=re.M):
        heading, _, text = section.partition("\n")
        if heading.lower() == folder:
            return text.strip()
    return ""


def _card(title: str, figure: str, link: str, text: str) -> str:
    picture = f":img-top: /thumbnails/{flat(figure)}.jpg\n:img-alt: {figure}"
    return f":::{{grid-item-card}} {title}\n{picture}\n{link}\n\n{text}\n:::"


def _grid(cards: list[str]) -> str:
    return "\n".join(["::::{grid} 1 2 3 3", ":gutter: 2", "", *cards, "::::"])
