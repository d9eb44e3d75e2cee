"""Rewrite the stored table of scores. Names of cases or methods, if given, choose the rows."""

import sys

import pandas as pd

from seisinterp.benchmark.baselines import CEILING, STORED, baselines, run_baselines, stored_rows
from seisinterp.benchmark.cases import MASKS, field_case, groups
from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file


def main(chosen: list[str]) -> None:
    """Each case is written as soon as it is done, so that a run may be interrupted."""
    names = [name for own in groups().values() for name in own]
    cases = {name: field_case(name) for name in names}
    if missing := [name for name, case in cases.items() if case.simulated]:
        sys.exit(f"only field data may be stored, and {', '.join(missing)} lack theirs")
    methods = list(dict.fromkeys(name for case in cases.values() for name in baselines(case)))
    methods.append(CEILING)
    for name in chosen:
        check_choice("case or method", name, names + methods)
    labels = [name for name in methods if name in chosen] or None
    compiled: set[tuple[type, str]] = set()
    for name in [name for name in names if name in chosen] or names:
        case = cases[name]
        fresh = {(type(case.truth), label) for label in labels or methods} - compiled
        list(run_baselines(case, 1, [label for _, label in fresh if "PyLops" not in label]))
        compiled |= fresh  # so that no time includes compilation
        rows = pd.DataFrame(run_baselines(case, MASKS, labels))
        if rows.empty:
            continue
        if any(rows.problem):
            sys.exit(f"a baseline failed:\n{rows[rows.problem != '']}")
        print(name, rows.groupby("method", sort=False).snr.mean().round(1).to_dict(), flush=True)
        old = stored_rows()
        old = old[(old.case != name) | ~old.method.isin(labels or old.method)]
        table = pd.concat([old, rows.drop(columns=["problem", "removed_snr"])])
        order = {key: place for place, key in enumerate(names + methods)}
        table = table.sort_values(
            ["case", "method"], key=lambda keys, order=order: keys.map(order), kind="stable"
        )
        table.to_csv(data_file(STORED), index=False, float_format="%.2f")


if __name__ == "__main__":
    main(sys.argv[1:])
