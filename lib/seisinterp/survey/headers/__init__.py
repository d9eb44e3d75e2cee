"""The headers and the order that a plan leads to.

`words.py` gives the new traces their header values, `numbering.py` makes room for their numbers,
and `order.py` finds their rows in the file. `check.py` judges the outcome against the input alone,
and `output.py` cuts back a plan that fails.
"""
