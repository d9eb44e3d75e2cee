"""What the user is told: `info.py` before a run; `summary.py` and `history.py` after."""

from seisinterp.survey.report.summary import Report

__all__ = ["Report"]
