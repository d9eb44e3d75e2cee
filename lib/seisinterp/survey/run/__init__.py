"""Carry out a plan.

`job.py` is `fill`, step by step. `source.py` opens the file and `loading.py` loads its gathers.
`workers.py` interpolates them, `filling.py` collects the estimates, and `rewriter.py` writes them.
"""
