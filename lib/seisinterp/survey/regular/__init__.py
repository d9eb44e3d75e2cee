"""The command `regularize`: a file's traces, estimated on a grid that the user states.

It infers no geometry, and so uses nothing of `infer/`, `plan/` and `headers/`.

1. `grid.py` reads the axes, and `layout.py` where the recorded traces lie on them.
2. `gathers.py` divides the file into what is done alone, and plans the patches of each.
3. `estimating.py` adds the estimate of each patch to the file, which `output.py` holds.
4. `finishing.py` gives each trace the header of `headers.py`, which takes its source and receiver
   from `stations.py`, and passes it through quality control.

`job.py` runs these steps, and `summary.py` says what was done.
"""
