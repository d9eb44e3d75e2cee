"""Write figures/README.md and figures/claims.md from the accepted records."""

from collections import Counter

from tools import FIGURES, write_if_changed
from tools.references import Record, load_records

PAPERS = {
    "seislet": "Liu, Zhang and Liu (2017), *Seismic data interpolation using generalised "
    "velocity-dependent seislet transform*, Geophysical Prospecting 65(S1), 82–93.",
    "dct": "A conference abstract on interpolation in the 2D-DCT domain. Our copy carries "
    "neither its title nor its authors.",
    "curvelet": "Wang, Bao, Xu and Zhu (2014), *Seismic data interpolation with Curvelet domain "
    "sparse constrained inversion*, Journal of Seismic Exploration 23, 89–102.",
    "pyramid": "Guitton and Claerbout, *Theory and practice of interpolation in the pyramid "
    "domain*, Stanford Exploration Project report 139.",
    "slope": "Liu, Cao, Gan, Chen, Zu and Jin (2016), *One-step slope estimation for dealiased "
    "seismic data reconstruction via iterative seislet thresholding*, IEEE Geoscience and "
    "Remote Sensing Letters 13, 1462–1466.",
}
OURS = {
    "beyond": "Our own experiments: all methods side by side, and the papers' open questions.",
    "own_data": "The notebook for your own file, on the small file that it writes for itself.",
    "lessons": "The pictures of the course.",
}
NOTICE = "`make` writes this page from the accepted records beside the figures."


def describe_data(folder: str, record: Record) -> str:
    """Say whether a figure's data are real or synthetic, and whether they are the paper's."""
    kind = f"real ({'; '.join(record['field_data'])})" if record["field_data"] else "synthetic"
    if record["substitute"]:
        return f"{kind}, a substitute for the paper's data, which we lack"
    return f"{kind}, as in the paper" if folder in PAPERS else kind


def gallery(records: dict[str, Record]) -> str:
    """Each figure with its caption, notebook, data and numbers."""
    lines = [
        "# Figures\n",
        f"{NOTICE} Scores are signal-to-noise ratios on the removed traces unless marked whole. "
        "See also [the papers' claims](claims.md) and [the errata](../docs/errata.md).\n",
        " · ".join(f"[{folder}](#{folder})" for folder in PAPERS | OURS) + "\n",
    ]
    for folder, source in (PAPERS | OURS).items():
        lines.append(f"## {folder}\n\n{source}\n")
        for name, record in records.items():
            if not name.startswith(f"{folder}/"):
                continue
            notebook = record["notebook"]
            lines += [
                f"### {name}\n\n![{name}]({name}.png)\n\n{record['caption']}\n",
                f"- Notebook: [{notebook}](../notebooks/{notebook}.ipynb)",
                f"- Data: {describe_data(folder, record)}",
            ]
            if numbers := [f"{label}: {value:.3g}" for label, value in record["numbers"].items()]:
                lines.append(f"- Numbers: {'; '.join(numbers)}")
            lines.append("")
    return "\n".join(lines)


def claims(records: dict[str, Record]) -> str:
    """One table of the papers' testable claims."""
    rows = [(name, claim) for name, record in records.items() for claim in record["claims"]]
    count = Counter(claim["verdict"] for _, claim in rows)
    lines = [
        "# The papers' claims\n",
        f"{NOTICE} Each verdict follows from conditions that stand in the figure's notebook. "
        f"Of {len(rows)} claims, {count['reproduced']} are reproduced, {count['partly']} partly "
        f"and {count['not reproduced']} not.\n",
        "| Figure | Claim | What we measured | Verdict |\n|---|---|---|---|",
    ]
    for name, claim in rows:
        cells = (claim[key].replace("|", "\\|") for key in ("claim", "measured", "verdict"))
        lines.append(f"| [{name}]({name}.png) | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    accepted = load_records(FIGURES)
    write_if_changed(FIGURES / "README.md", gallery(accepted).encode())
    write_if_changed(FIGURES / "claims.md", claims(accepted).encode())
