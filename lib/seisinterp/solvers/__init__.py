"""Iterations that fill missing traces.

The thresholding solvers take any `Transform`, `data` of its shape with time last, and `live`, a
mask over the other axes. They return their estimate of all traces, recorded ones included.
"""
