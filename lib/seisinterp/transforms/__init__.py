"""Linear operators between data and coefficients. None of them contains a solver."""
