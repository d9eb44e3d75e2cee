"""The type of the library's arrays."""

from typing import Any

from numpy.typing import NDArray

# A NumPy array of any shape and type. Docstrings give the shape, such as (trace, time).
Array = NDArray[Any]
