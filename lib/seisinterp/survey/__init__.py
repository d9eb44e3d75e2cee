"""The file tool: fill the gaps in a file, from one gather to a survey.

A file passes through these stages in turn. The first four see only its headers, as `columns.py`
presents them, and never a sample.

1. `infer/` finds out which traces make a gather, and what places a trace in it.
2. `geometry.py` is the one table that results: each trace's gather and position.
3. `plan/` decides which traces are missing.
4. `headers/` works out the headers and the order of the output, and checks them.
5. `run/` fills the gathers and writes the file.
6. `report/` says what was inferred and what was done, and `qc/` shows how far to trust it.

`measures/` holds the sums that several stages share, and `typed/` reads the users' text files.
`regular/` is the command `regularize`, which infers nothing and has stages of its own.
"""

from seisinterp.survey.report import Report
from seisinterp.survey.report.info import describe
from seisinterp.survey.run.job import fill

__all__ = ["Report", "describe", "fill"]
