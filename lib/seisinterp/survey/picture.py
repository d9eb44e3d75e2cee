"""Write the QC picture of a run."""

from pathlib import Path

from seisinterp.io.atomic import atomic_write
from seisinterp.survey.report import Report, warn


def draw_picture(path: Path, report: Report, source: str, force: bool) -> None:
    """Draw the example of `report` from the file called `source`."""
    from seisinterp.plot.qc import draw_qc  # matplotlib is slow to load

    if report.example is None:
        warn([f"no gather could be loaded, so {path} is not drawn"])
        return
    _, name, before, after, expected_snr = report.example
    figure = draw_qc(before, after, f"{source}, {name}", report.method, expected_snr)
    with atomic_write(path, force) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=120)
