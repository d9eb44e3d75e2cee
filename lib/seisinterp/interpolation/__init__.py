"""The plumbing of `interpolate`: everything that happens to traces before and after a method.

`dispatch.py` is the way in. It screens the traces, and `named.py` then prepares them for one of our
methods, which `running.py` calls; `foreign.py` calls a user's function instead. `muting.py` carries
mutes over to the new traces, and `slips.py` has the warnings.
"""
