"""The rows of a comparison as tables: for a screen, for Markdown and for LaTeX."""

import re

import pandas as pd

SCORES = {
    "snr": "SNR (dB)",
    "gained_snr": "Gained SNR (dB)",
    "removed_snr": "SNR on the removed traces (dB)",
    "seconds": "CPU time (s)",
}

_MARKDOWN_SPECIAL = re.compile(r"[\\`*|<>\[\]~$&]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    # At the start of a row, LaTeX would take these for part of the line break before them.
    "[": "{[}",
    "*": "{*}",
}


def long_table(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each experiment and method, the best first, with means and ranges as text."""
    rows = []
    for experiment, runs_of_all in table.groupby("experiment", sort=False):
        for method in ranked(runs_of_all):
            runs = runs_of_all[runs_of_all.method == method]
            problem = next((text for text in runs.problem if text), "")
            cells = [cell(runs, score) for score in ("snr", "gained_snr", "seconds")]
            rows.append([experiment, method, *cells, problem])
    names = ["case", "method", "SNR", "gained SNR", "seconds", "problem"]
    summary = pd.DataFrame(rows, columns=names)
    return summary if any(summary.problem) else summary.drop(columns="problem")


def wide_table(table: pd.DataFrame, methods: list[str], score: str) -> pd.DataFrame:
    """A row for each of the `methods` and a column for each experiment, with the mean `score`."""
    has_one_case = table.case.nunique() == 1
    columns = {"method": methods}
    for experiment, runs in table.groupby("experiment", sort=False):
        heading = str(experiment)
        if has_one_case:
            heading = heading.removeprefix(f"{runs.case.iloc[0]}, ")
        columns[heading] = [cell(runs[runs.method == name], score, False) for name in methods]
    return pd.DataFrame(columns)


def short_table(table: pd.DataFrame, users: list[str]) -> pd.DataFrame:
    """A row for each experiment: the scores of the `users` methods, and of the best other one."""
    rows = []
    for experiment, runs in table.groupby("experiment", sort=False):
        row = [experiment, *(cell(runs[runs.method == name], "snr") for name in users)]
        others = [name for name in ranked(runs) if name not in users]
        best = f"{others[0]}: {cell(runs[runs.method == others[0]], 'snr')}" if others else ""
        rows.append([*row, best])
    return pd.DataFrame(rows, columns=["case", *users, "the best baseline"])


def ranked(runs: pd.DataFrame) -> list[str]:
    """The methods, best first. One that failed on any mask, perhaps the hardest, comes last."""
    means = runs.groupby("method", sort=False).snr.agg(lambda scores: scores.mean(skipna=False))
    return means.sort_values(ascending=False, kind="stable").index.tolist()


def cell(runs: pd.DataFrame, score: str, with_range: bool = True) -> str:
    """The mean `score` of one method's `runs` in one experiment."""
    if any(runs.problem):
        return "" if score == "seconds" else "failed"
    values = runs[score].dropna()
    if values.empty:
        return ""
    if score == "seconds":
        return f"{values.mean():.2f}" + (" (stored)" if runs.stored.any() else "")
    return mean_and_range(values) if with_range else f"{values.mean():z.1f}"


def mean_and_range(scores: pd.Series) -> str:
    """The mean of the `scores` and, if there are several, their range."""
    mean = f"{scores.mean():z.1f}"
    return f"{mean} ({scores.min():z.1f} to {scores.max():z.1f})" if len(scores) > 1 else mean


def as_markdown(table: pd.DataFrame) -> str:
    """Each label stays in its cell, and is shown as it is."""
    rows = [[_MARKDOWN_SPECIAL.sub(r"\\\g<0>", text) for text in row] for row in _texts(table)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def as_latex(table: pd.DataFrame, comment: str) -> str:
    """A `tabular` for the package booktabs, followed by a `comment` that is not printed."""
    heading, *body = (" & ".join(map(_for_latex, row)) + r" \\" for row in _texts(table))
    alignment = "".join("l" if name in ("case", "method", "problem") else "r" for name in table)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", heading, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", f"% {_for_latex(comment)}", ""])


def _texts(table: pd.DataFrame) -> list[list[str]]:
    """The heading and the rows, each cell on one line."""
    rows = [table.columns, *table.itertuples(index=False)]
    return [[" ".join(str(value).split()) for value in row] for row in rows]


def _for_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
