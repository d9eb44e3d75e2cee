"""What `compare` returns: the table of all runs, and the ways to print and draw it."""

import html
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from seisinterp.benchmark import tables
from seisinterp.benchmark.baselines import CEILING, baselines
from seisinterp.benchmark.cases import Experiment
from seisinterp.benchmark.scoring import score as run
from seisinterp.checks import check_choice
from seisinterp.gather import Array

if TYPE_CHECKING:
    from seisinterp.plot.plate import Plate

Path = str | os.PathLike[str]
Labels = Sequence[str] | str | None

# Later releases only add columns at the end, so that stored tables stay readable.
COLUMNS = [
    *("case", "method", "mask", "snr", "gained_snr", "seconds", "expected_snr", "error_ratio"),
    *("problem", "stored", "setting"),
    *("share", "pattern", "noise", "removed_snr", "outside", "experiment", "version"),
]

_MOST_ROWS_PRINTED = 14  # a longer summary is cut down to one row for each experiment
_SIMULATED = " (SIMULATED)"


class Comparison:
    """The scores of some methods in some experiments. Printing it gives a short summary.

    Attributes
    ----------
    table
        A pandas table with a row for each run. It has the `case`, `share`, `pattern` and `noise`,
        which together make the `experiment`; the `method` and the `mask`; `snr`, `gained_snr` and
        `removed_snr` in dB; CPU `seconds`; the `problem` if the run failed; whether the row was
        `stored`, or measured `outside` this project; and the `version` of seisinterp.
    ceilings
        By case, the score of `auto` with only one trace in six removed, dB. It shows how
        predictable the data are, but is no upper bound.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        cases: dict[str, Experiment],
        estimates: dict[tuple[str, str], Array | None],
    ) -> None:
        table = _completed(table)
        is_ceiling = table.method == CEILING
        self.table = table[~is_ceiling].reset_index(drop=True)
        self.ceilings = dict(zip(table.case[is_ceiling], table.snr[is_ceiling], strict=True))
        self._experiments = cases
        self._estimates = estimates
        self._users = list(dict.fromkeys(label for _, label in estimates))

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each experiment and method, the best first, with means and ranges as text.

        A method that failed on any mask has no mean, since it might have failed on the hardest.
        """
        return tables.long_table(self.table)

    @property
    def design(self) -> str:
        """The version and the experiments, in one line. Figures and LaTeX tables carry it."""
        ours = self.table[~self.table.outside]
        versions = ", ".join(ours.version.unique())
        masks = ours.groupby("experiment", sort=False)["mask"].nunique()
        experiments = "; ".join(f"{name} (masks: {count})" for name, count in masks.items())
        return f"seisinterp {versions}: {experiments}"

    def to_markdown(self, methods: Labels = None, *, wide: bool = False, score: str = "snr") -> str:
        """Returns the summary as a Markdown table, or only the rows of these `methods`.

        A `wide` table has a row for each method and a column for each experiment. Its cells are
        the mean of one `score`: "snr", "gained_snr", "removed_snr" or "seconds".
        """
        return tables.as_markdown(self._chosen(methods, wide, score))

    def to_latex(self, methods: Labels = None, *, wide: bool = False, score: str = "snr") -> str:
        """Returns the table of `to_markdown` in LaTeX, which needs the package booktabs."""
        return tables.as_latex(self._chosen(methods, wide, score), self.design)

    def to_csv(self, path: Path | None = None) -> str | None:
        """Write every row of `table` to `path`, or return the text."""
        return self.table.to_csv(path, index=False)

    def plot(
        self,
        against: str = "share",
        path: Path | None = None,
        methods: Labels = None,
        *,
        score: str = "snr",
        case: str | None = None,
        width: str | float | None = None,
        **design: Any,
    ) -> "Plate":
        """Draw each method's mean `score`, and its range over the masks.

        Parameters
        ----------
        against
            "share", "noise" or "time". Whatever else varies gets a panel for each of its values.
        path
            A .pdf, with embedded TrueType fonts, or a .png.
        methods, case, **design
            By default all. `share=`, `pattern=` and `noise=` each choose one value.
        width
            Of the figure: "column" or "page", as journals have them, or a number of inches. By
            default a column, unless there are more than four panels.

        Returns
        -------
        Plate
            The figure, which a notebook shows.
        """
        from seisinterp.benchmark.curves import draw_curves  # a table needs no matplotlib

        check_choice("score", score, [name for name in tables.SCORES if name != "seconds"])
        rows = self._rows(case, design)
        plate = draw_curves(rows, self._methods(methods), against, score, width)
        if rows.case.str.endswith(_SIMULATED).any():
            plate.stamp("SIMULATED STAND-IN")
        return self._written(plate, path)

    def figure(
        self,
        path: Path | None = None,
        case: str | None = None,
        methods: Labels = None,
        *,
        gain: bool = True,
        **design: Any,
    ) -> "Plate":
        """Draw the truth, the input and each method, with the errors and the f-k spectra.

        All sections have one clip and one gain. They show the first mask; of a volume, the gather
        that lost the most energy.

        Parameters
        ----------
        path
            A .pdf, with embedded TrueType fonts, or a .png.
        case, **design
            The experiment, by case and by `share=`, `pattern=` or `noise=`; the first that fits.
        methods
            By default yours, and `auto`. A baseline is run now, since only its scores are kept.
        gain
            Whether to even out the amplitudes, as the gained score does.

        Returns
        -------
        Plate
            The figure, which a notebook shows.
        """
        from seisinterp.benchmark.figure import draw_overview

        experiment = self._experiment(case, design)
        plate = draw_overview(experiment, self._estimates_for(experiment, methods), gain)
        return self._written(plate, path, experiment)

    def closeup(
        self,
        path: Path | None = None,
        case: str | None = None,
        methods: Labels = None,
        *,
        zoom: Sequence[float] | None = None,
        width: str | float = "column",
        gain: bool = True,
        **design: Any,
    ) -> "Plate":
        """Draw each section, a zoom into it, and some of its traces over the true ones.

        `zoom` is (first x, last x, first time, last time), in the units of the gather; by default
        it lies where most energy was lost. `width` is as for `plot`, and the other arguments and
        the result are as for `figure`.
        """
        from seisinterp.benchmark.figure import draw_closeup

        experiment = self._experiment(case, design)
        estimates = self._estimates_for(experiment, methods)
        return self._written(
            draw_closeup(experiment, estimates, gain, zoom, width), path, experiment
        )

    def __repr__(self) -> str:
        table, notes = self._printed()
        return "\n".join([table.to_string(index=False), *notes])

    def _repr_html_(self) -> str:
        table, notes = self._printed()
        return f"{table.to_html(index=False)}<p>{html.escape(' '.join(notes))}</p>"

    def _printed(self) -> tuple[pd.DataFrame, list[str]]:
        """The table to print, and the sentences below it."""
        table = self.summary
        notes = ["Scores are in dB: the mean over the masks, and their range."]
        if len(table) > _MOST_ROWS_PRINTED:
            table = tables.short_table(self.table, self._users)
            notes.append("`summary` has every method, and `table` every run.")
            failures = self.table[self.table.problem != ""].drop_duplicates("method")
            notes += [f"{row.method} failed: {row.problem}" for row in failures.itertuples()]
        elif self.table.stored.any():
            notes.append("The times of stored rows were measured on another machine.")
        if self.table.noise.notna().any():
            notes.append("With noise, all traces are scored against the clean truth.")
        if self.table.outside.any():
            notes.append("Outside scores are of the first mask, at the best of several settings.")
        if len(self.ceilings) == 1:
            (easy,) = self.ceilings.values()
            notes.append(f"With only one trace in six removed, auto scores {easy:.1f} dB.")
        return table, notes

    def _methods(self, methods: Labels) -> list[str]:
        known = self.table.method.unique().tolist()
        if methods is None:
            return known
        labels = [methods] if isinstance(methods, str) else list(methods)
        for label in labels:
            check_choice("method", label, known)
        return labels

    def _chosen(self, methods: Labels, wide: bool, score: str) -> pd.DataFrame:
        check_choice("score", score, tables.SCORES)
        labels = self._methods(methods)
        if wide:
            return tables.wide_table(self.table, labels, score)
        if score != "snr":
            raise ValueError("only a wide table is of one score; pass wide=True too")
        return tables.long_table(self.table[self.table.method.isin(labels)])

    def _rows(self, case: str | None, design: dict[str, Any]) -> pd.DataFrame:
        """Those of that `case`, if one is given, whose experiments have the values in `design`."""
        rows = self.table
        if case is not None:
            known = rows.case.str.removesuffix(_SIMULATED).unique().tolist()
            check_choice("case", case.removesuffix(_SIMULATED), known)
            rows = rows[rows.case.isin([case, case + _SIMULATED])]
        for name, value in design.items():
            check_choice("keyword", name, ["share", "pattern", "noise"])
            fits = rows[name].isna() if value is None else rows[name] == value
            if not fits.any():
                choices = ", ".join(map(str, rows[name].unique()))
                raise ValueError(f"no experiment has {name}={value!r}; choose from {choices}")
            rows = rows[fits]
        return rows

    def _experiment(self, case: str | None, design: dict[str, Any]) -> Experiment:
        rows = self._rows(case, design)
        if rows.experiment.iloc[0] not in self._experiments:
            raise ValueError("a table that was read from a file has no traces to draw")
        return self._experiments[rows.experiment.iloc[0]]

    def _estimates_for(self, experiment: Experiment, methods: Labels) -> dict[str, Array]:
        if methods is None:
            worked = [
                label
                for label in self._users
                if self._estimates[experiment.label, label] is not None
            ]
            methods = [*worked, "auto"]
        labels = [methods] if isinstance(methods, str) else methods
        return {label: self._estimate(experiment, label) for label in dict.fromkeys(labels)}

    def _estimate(self, experiment: Experiment, label: str) -> Array:
        rows = self.table[
            (self.table.experiment == experiment.label) & (self.table.method == label)
        ]
        if label in self._users:
            estimate = self._estimates[experiment.label, label]
            problem = rows.problem.iloc[0]
        else:
            known = baselines(experiment, on_request=True)
            check_choice("method", label, [*known, *self._users])
            setting = rows.setting.iloc[0] if len(rows) else next(iter(known[label]))
            row, estimate = run(experiment, 0, label, known[label][setting])
            problem = row.problem
        if estimate is None:
            raise ValueError(
                f"{label} failed on {experiment.label}, and cannot be drawn: {problem}"
            )
        return estimate

    def _written(
        self, plate: "Plate", path: Path | None, experiment: Experiment | None = None
    ) -> "Plate":
        if path is not None:
            subject = f"Interpolation of {experiment.label}. " if experiment else ""
            plate.write(path, subject + self.design)
        return plate


def _completed(table: pd.DataFrame) -> pd.DataFrame:
    """The `table` with all columns, even if an earlier release wrote it and pandas has read it."""
    table = table.reindex(columns=list(dict.fromkeys([*COLUMNS, *table.columns])))
    for name in "problem", "setting", "pattern", "version":
        table[name] = [value if isinstance(value, str) else "" for value in table[name]]
    for name in "stored", "outside":
        table[name] = table[name].isin([True])
    table["experiment"] = np.where(table.experiment.isna(), table.case, table.experiment)
    return table
