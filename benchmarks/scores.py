"""Rewrite the stored table of scores. Names of cases or methods, if given, choose the rows."""

import sys

import pandas as pd

from seisinterp.benchmark.baselines import CEILING, STORED, baselines, run_baselines, stored_rows
from seisinterp.benchmark.cases import MASKS, field_case, groups
from seisinterp.checks import check_choice
from seisinterp.datasets.downloads import data_file


def main(chosen: list[str]) -> None:
    """Each case is written as soon as it is done, so that a run may be interrupted."""
    names = [name for group in groups().values() for name in group]
    cases = {name: field_case(name) for name in names}
    missing = [name for name, case in cases.items() if case.simulated]
    if missing:
        sys.exit(f"only field data may be stored, and {', '.join(missing)} lack theirs")
    methods = list(dict.fromkeys(name for case in cases.values() for name in baselines(case)))
    methods.append(CEILING)
    for name in chosen:
        check_choice("case or method", name, names + methods)
    labels = [name for name in methods if name in chosen] or methods
    places = {key: place for place, key in enumerate(names + methods)}

    compiled_for = set()
    for name in [name for name in names if name in chosen] or names:
        case = cases[name]
        if type(case.truth) not in compiled_for:  # so that no time includes compilation
            list(run_baselines(case, 1, [label for label in labels if "PyLops" not in label]))
            compiled_for.add(type(case.truth))
        rows = pd.DataFrame(run_baselines(case, MASKS, labels))
        if rows.empty:
            continue
        if any(rows.problem):
            sys.exit(f"a baseline failed:\n{rows[rows.problem != '']}")
        print(name, rows.groupby("method", sort=False).snr.mean().round(1).to_dict(), flush=True)
        old = stored_rows()
        others = old[(old.case != name) | ~old.method.isin(labels)]
        table = pd.concat([others, rows.drop(columns=["problem", "removed_snr"])])
        table = table.sort_values(
            ["case", "method"], key=lambda keys: keys.map(places), kind="stable"
        )
        table.to_csv(data_file(STORED), index=False, float_format="%.2f")


if __name__ == "__main__":
    main(sys.argv[1:])
