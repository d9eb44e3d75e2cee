"""Measures of header values that several stages share: on counters, coordinates and grids."""
