"""Write figures/README.md, figures/claims.md and the generated parts of the README and docs."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from textwrap import fill

from seisinterp.compendium.claims import LABELS, SCALE, VERDICTS
from tools import FIGURES, scores, write_if_changed
from tools.papers import FOLDERS, GALLERIES, folder_of, is_the_papers, place, short_name
from tools.references import Record, load_records

MARKS = dict(zip(VERDICTS, "✓+◐✗?", strict=True))
NOTICE = "`make` writes this page from the accepted records beside the figures."


def cite(folder: str) -> str:
    """What a folder's figures are of, with a link to the paper if it has one."""
    entry = FOLDERS[folder]
    return (
        f"{entry.citation} [Read the paper.]({entry.address})" if entry.address else entry.citation
    )


def command(figure: str) -> str:
    """What redraws the `figure`."""
    return f"make figure FIGURE={short_name(figure)}"


def describe_data(name: str, record: Record) -> str:
    """Say whether a figure's data are real or synthetic, and whether they are the paper's."""
    kind = f"real ({'; '.join(record['field_data'])})" if record["field_data"] else "synthetic"
    if record["substitute"]:
        return f"{kind}, a substitute for the paper's data, which we lack"
    if not is_the_papers(name):
        return kind
    return (
        f"{kind}, the paper's own"
        if record["field_data"]
        else "synthetic, modelled after the paper's"
    )


def gallery(records: dict[str, Record]) -> str:
    """Each figure with its caption, notebook, data and numbers."""
    lines = [
        "# Figures\n",
        f"{NOTICE} Scores are signal-to-noise ratios on the removed traces unless marked whole. "
        "See also [the papers' claims](claims.md) and [the errata](../docs/errata.md). "
        "A numbered figure has the panels that its paper shows. Every other figure is our "
        "addition.\n",
        " · ".join(f"[{folder}](#{folder})" for folder in FOLDERS) + "\n",
    ]
    for folder in FOLDERS:
        lines.append(f"## {folder}\n\n{cite(folder)}\n")
        for name in sorted(records, key=place):
            if folder_of(name) != folder:
                continue
            record = records[name]
            notebook = record["notebook"]
            lines += [
                f"### {name}\n\n![{name}]({name}.png)\n\n{record['caption']}\n",
                f"- Notebook: [{notebook}](../notebooks/{notebook}.ipynb)",
                f"- Redraw: `{command(name)}`",
                f"- Data: {describe_data(name, record)}",
            ]
            if numbers := [f"{label}: {value:.3g}" for label, value in record["numbers"].items()]:
                lines.append(f"- Numbers: {'; '.join(numbers)}")
            for claim in record["claims"]:
                lines.append(f"- {claim_line(claim)} ({cell_link(notebook, claim)})")
            lines.append("")
    return "\n".join(lines)


def claim_rows(records: dict[str, Record]) -> list[tuple[str, dict[str, str]]]:
    """Each claim with the name of its figure, paper by paper."""
    names = sorted(records, key=place)
    return [(name, claim) for name in names for claim in records[name]["claims"]]


def claim_facts(claim: dict[str, str]) -> str:
    """The numbers behind a verdict, as a Markdown list."""
    keys = [key for key in LABELS if key in claim and key not in ("claim", "verdict")]
    return "\n".join(f"- {LABELS[key]}: {claim[key].rstrip('.')}." for key in keys)


def claim_line(claim: dict[str, str]) -> str:
    """A verdict and its claim, in Markdown."""
    return f"**{MARKS[claim['verdict']]} {claim['verdict'].capitalize()}.** {claim['claim']}"


def cell_link(notebook: str, claim: dict[str, str]) -> str:
    """A link from figures/ to the cell that tests a claim. JupyterLab scrolls to it."""
    target = f"../notebooks/{notebook}.ipynb#cell-id={claim['cell']}"
    return f"[cell {claim['cell_number']} of {notebook}]({target})"


def claim_text(figure: str, record: Record, claim: dict[str, str]) -> str:
    """One claim in Markdown: its verdict, the numbers behind it, and where to find its test."""
    where = f"- Figure: [{figure}]({figure}.png). Test: {cell_link(record['notebook'], claim)}."
    return f"{claim_line(claim)}\n\n{claim_facts(claim)}\n{where}\n"


def claims(records: dict[str, Record], as_text: Callable[..., str] = claim_text) -> str:
    """The count of each verdict, the scale behind them, and every claim, paper by paper."""
    rows = claim_rows(records)
    count = Counter(claim["verdict"] for _, claim in rows)
    titles = [entry.title for entry in GALLERIES.values()]
    lines = [
        "# The papers' claims\n",
        f"{NOTICE} Each of the {len(rows)} verdicts follows from conditions in one cell "
        "of the figure's notebook, to which its row leads.\n",
        " · ".join(f"[{title}](#{title.lower().replace(' ', '-')})" for title in titles) + "\n",
        "| Verdict | Claims | Meaning |\n|---|---|---|",
        *(f"| {MARKS[name]} {name} | {count[name]} | {text} |" for name, text in VERDICTS.items()),
        "\n## From words to numbers\n",
        "The papers judge mostly by eye. One scale turns their words into scores, which are "
        "signal-to-noise ratios on the removed traces unless marked whole. Where a result depends "
        "on a random mask or noise, it is the mean over five of them, with their range in "
        "brackets; the French cube has so many traces that one mask serves.\n",
        "| A paper's words | We ask for |\n|---|---|",
        *(f"| {words} | {need} |" for words, need in SCALE.items()),
        "\nEach verdict is on one claim, with one set of settings. A claim to beat a baseline is "
        "judged against the baseline as the authors ran it, and the best rival that we could tune "
        "stands beside it. Where the paper states a number, that is given too. So is the score of "
        "the authors' own program, for the two papers that published theirs; "
        "[the data's page](../data/README.md#the-authors-masks-and-scores) says how it was got.\n",
        "A paper often leaves a choice open. The figure then shows the reading that its text "
        "supports best, and the row gives the score on the other reading too. Where the text "
        "supports both alike, the claim must hold on both.\n",
    ]
    for folder, entry in GALLERIES.items():
        lines.append(f"## {entry.title}\n")
        own = [(name, claim) for name, claim in rows if folder_of(name) == folder]
        lines += [as_text(name, records[name], claim) for name, claim in own]
    return "\n".join(lines)


def with_verdicts(readme: str, records: dict[str, Record]) -> str:
    """The text of the README, with the sentence between its two marks made anew."""
    count = Counter(claim["verdict"] for _, claim in claim_rows(records))
    parts = ", ".join(f"**{count[name]}** {name}" for name in VERDICTS)
    sentence = fill(f"Of **{count.total()}** claims: {parts}.", 100)
    marked = re.compile(r"(<!-- verdicts.*?-->\n).*?(?=<!--)", re.S)
    return marked.sub(rf"\1\n{sentence}\n\n", readme, count=1)


if __name__ == "__main__":
    accepted = load_records(FIGURES)
    write_if_changed(FIGURES / "README.md", gallery(accepted).encode())
    write_if_changed(FIGURES / "claims.md", claims(accepted).encode())
    for page in filter(Path.exists, scores.PAGES):
        text = with_verdicts(scores.with_tables(page.read_text("utf-8")), accepted)
        write_if_changed(page, text.encode())
