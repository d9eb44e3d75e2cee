"""`regularize`: traces at any targets, from traces at any positions in one to four axes.

- `blending.py` has `regularize` itself. `planning.py` cuts the survey into patches, and `patch.py`
  estimates one. `axes.py`, `clusters.py` and `traces.py` hold and measure the input.
- `lines.py` hands a patch to method `auto`, if its traces lie on a line or on a grid of two axes.
- `scattered.py` takes all other patches through `flattening.py` (moveout), `dips.py` and
  `wavenumbers.py` (which waves to allow), `fitting.py` (the fit) and `errors.py` (its errors).
"""
