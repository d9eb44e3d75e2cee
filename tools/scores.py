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
    "gulf_shot-random50": "Gulf shot, 50%",
    "alaska-random40": "Alaska stack, 40%",
    "viking_shot-random50": "Viking shot, 50%",
    "real3d-random50": "Cube, 50%",
    "viking_line-random50": "Viking line, 50%",
}
HEADLINE_METHODS = "auto", "wiener", "pyramid", "curvelet-nmo", "seislet", "dct"
CLASSICAL = "mssa", "mwni", "alft", "radon"
SCORES = ["snr", "gained_snr"]


def peers() -> pd.DataFrame:
    """Each other program's best score on the first mask of each case: outside runs, and ours."""
    ours = stored_rows().query("mask == 0 and method.str.startswith('PyLops')")
    both = pd.concat([pd.read_csv(ROOT / "data/peer_scores.csv"), ours.assign(method="PyLops")])
    return both.pivot_table("snr", "method", "case", aggfunc="max")


def tables() -> dict[str, str]:
    """Each table in Markdown, by the name of its mark."""
    rows = stored_rows()
    made = {"headline": _markdown(_headline(rows), "Method")}
    for kind, cases in groups().items():
        made[kind] = _markdown(_pairs(_means(rows[rows.case.isin(cases)]))[cases], "Method")

    others = peers()
    on_first_mask = _means(rows[rows["mask"] == 0])["snr"]
    beside = pd.concat([on_first_mask.loc[["auto"]], others])
    cases = [case for group in groups().values() for case in group if case in others]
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


def _headline(rows: pd.DataFrame) -> pd.DataFrame:
    """Means over the masks that no default was tuned on, which are all but the first."""
    means = _means(rows[(rows["mask"] > 0) & rows.case.isin(HEADLINE_CASES)])
    pairs = _pairs(means)
    table = pairs.loc[list(HEADLINE_METHODS)].copy()
    of_pylops = [name for name in pairs.index if name.startswith("PyLops")]
    for case in HEADLINE_CASES:
        classical = means["snr"].loc[list(CLASSICAL), case].idxmax()
        table.loc["The best classical method", case] = f"{pairs[case][classical]} (`{classical}`)"
        table.loc["PyLops, at its best", case] = pairs[case][means["snr"][case][of_pylops].idxmax()]
    return table[list(HEADLINE_CASES)].rename(columns=HEADLINE_CASES)


def _means(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.pivot_table(SCORES, "method", "case", sort=False)


def _pairs(means: pd.DataFrame) -> pd.DataFrame:
    return _rounded(means["snr"]) + " / " + _rounded(means["gained_snr"])


def _rounded(scores: pd.DataFrame) -> pd.DataFrame:
    return scores.map("{:z.1f}".format, na_action="ignore").astype(object)


def _markdown(table: pd.DataFrame, corner: str) -> str:
    names = {name: f"`{name}`" for name in METHODS} | {
        CEILING: "*`auto`, one trace in six removed*"
    }
    table = table.rename(index=names, columns=names).fillna("")
    lines = [[corner, *table.columns], ["---"] * (1 + table.shape[1]), *table.itertuples()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
