"""The tables of scores in the README and docs/benchmarks.md, from the stored table."""

import re

import pandas as pd

from seisinterp.benchmark.baselines import CEILING, stored_rows
from seisinterp.benchmark.cases import groups
from seisinterp.benchmark.tables import mean_and_range
from seisinterp.methods import METHODS
from tools import ROOT

PAGES = ROOT / "README.md", ROOT / "docs/benchmarks.md"
HEADLINE_CASES = {
    "gulf_shot-random50": "Gulf shot, 50% at random",
    "gulf_shot-alternate": "Gulf shot, every other",
    "alaska-random40": "Alaska stack, 40%",
    "viking_shot-random50": "Viking shot, 50%",
    "real3d-random50": "Cube, 50%",
    "viking_line-random50": "Viking line, 50%",
}
HEADLINE_METHODS = "auto", "pyramid", "curvelet-nmo", "seislet", "dct"


def peers() -> pd.DataFrame:
    """Each other program's best score on the first mask of each case: outside runs, and ours."""
    ours = stored_rows().query("mask == 0 and method.str.startswith('PyLops')")
    both = pd.concat([pd.read_csv(ROOT / "data/peer_scores.csv"), ours.assign(method="PyLops")])
    return both.pivot_table("snr", "method", "case", aggfunc="max")


def tables() -> dict[str, str]:
    """Each table in Markdown, by the name of its mark."""
    rows, others = stored_rows(), peers()
    first = rows[rows["mask"] == 0]
    made = {}
    for kind, cases in groups().items():
        own = rows[rows.case.isin(cases)]
        means = own.pivot_table(["snr", "gained_snr"], "method", "case", sort=False)
        made[kind] = _markdown(_pairs(means)[cases], "Method")

    shown = first.pivot_table(["snr", "gained_snr"], "method", "case", sort=False)
    ours = _pairs(shown).loc[[*HEADLINE_METHODS, CEILING]]
    theirs = _rounded(others).rename(index=lambda name: f"{name}, at its best")
    headline = pd.concat([ours[:-1], theirs, ours[-1:]])[list(HEADLINE_CASES)].dropna(how="all")
    made["headline"] = _markdown(headline.rename(columns=HEADLINE_CASES), "Method")

    beside = pd.concat([shown["snr"].loc[["auto"]], others])
    cases = [case for own in groups().values() for case in own if case in others]
    made["peers"] = _markdown(_rounded(beside[cases].T), "Case")

    auto = rows[(rows.method == "auto") & ~rows.case.isin(groups()["noisy"])]
    forecasts = auto.groupby("case", sort=False).agg(
        Score=("snr", mean_and_range),
        Forecast=("expected_snr", mean_and_range),
        **{"`error` over the true error": ("error_ratio", mean_and_range)},
    )
    made["forecasts"] = _markdown(forecasts, "Case")
    return made


def with_tables(page: str) -> str:
    """The text of a page, with the table between each pair of marks made anew."""
    made = tables()
    marked = re.compile(r"(<!-- scores: (\w+)[^>]*-->\n).*?(?=<!-- end of the scores)", re.S)
    return marked.sub(lambda found: f"{found[1]}\n{made[found[2]]}\n\n", page)


def _pairs(means: pd.DataFrame) -> pd.DataFrame:
    return _rounded(means["snr"]) + " / " + _rounded(means["gained_snr"])


def _rounded(scores: pd.DataFrame) -> pd.DataFrame:
    return scores.map("{:z.1f}".format, na_action="ignore").astype(object)


def _markdown(table: pd.DataFrame, corner: str) -> str:
    names = {name: f"`{name}`" for name in METHODS} | {CEILING: "*The ceiling*"}
    table = table.rename(index=names, columns=names).fillna("")
    lines = [[corner, *table.columns], ["---"] * (1 + table.shape[1]), *table.itertuples()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
