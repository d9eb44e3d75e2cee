"""Score your own method beside ours, on field data or your own, in an experiment of your design.

`comparing.py` is `compare`. `cases.py` has the data, `designs.py` and `masks.py` what is done to
them, and `baselines.py` the rivals. `comparison.py` is the result, with `tables.py`, `curves.py`
and `figure.py` for a paper. `training.py` draws patches for learned methods.
"""

from seisinterp.benchmark.comparing import compare
from seisinterp.benchmark.comparison import Comparison
from seisinterp.benchmark.scoring import gained_snr
from seisinterp.benchmark.training import training_patches

__all__ = ["Comparison", "compare", "gained_snr", "training_patches"]
