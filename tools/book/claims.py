"""Verdicts as the book shows them, each with links to its figure and to the cell that tests it."""

from collections import Counter

from tools.book.links import cell_label, figure_label
from tools.gallery import MARKS, claim_facts
from tools.papers import title_of
from tools.references import Record

STAMP = "**SIMULATED STAND-IN**"
_COLOURS = dict(zip(MARKS, ("success", "info", "warning", "danger", "secondary"), strict=True))


def badge(verdict: str, count: int = 1) -> str:
    """A verdict in its colour."""
    times = f" × {count}" if count > 1 else ""
    return f"{{bdg-{_COLOURS[verdict]}}}`{MARKS[verdict]} {verdict}{times}`"


def badges(claims: list[dict[str, str]]) -> str:
    """How many of the `claims` have each verdict, or that there are none."""
    count = Counter(claim["verdict"] for claim in claims)
    shown = [badge(verdict, count[verdict]) for verdict in MARKS if count[verdict]]
    return " ".join(shown) or "*No verdict rests on this figure.*"


def claim_box(figure: str, record: Record, claim: dict[str, str]) -> str:
    """One claim with its verdict, the numbers behind it, and its two links."""
    stamp = f" Measured on a {STAMP}." if record["simulated"] else ""
    cell = cell_label(record["notebook"], claim["cell"])
    links = (
        f"[{title_of(figure)} ({figure})](#{figure_label(figure)}) · "
        f"[The cell that tests this claim](#{cell})"
    )
    head = f"{badge(claim['verdict'])} **{claim['claim']}**{stamp}"
    return f":::{{container}} claim\n{head}\n\n{claim_facts(claim)}\n\n{links}\n:::\n"
