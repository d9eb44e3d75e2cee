"""What the user is told: `info.py` before a run; `summary.py`, `history.py` and `qc.py` after."""

from seisinterp.survey.report.summary import Report

__all__ = ["Report"]
