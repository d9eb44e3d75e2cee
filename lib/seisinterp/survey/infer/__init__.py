"""Infer a file's geometry from its headers. Each rule has a file, and they apply in this order:

1. `keys.py`: whether the offsets are real, and which fields tell the gathers apart.
2. `records.py`: which traces share a key, and where a key is used again.
3. `components.py` and `lines.py`: how a record divides into gathers.
4. `positions.py`: which fields place a trace in its gather.
5. `placing.py`: the position of every trace, dead ones with blank headers included.
6. `file_order.py`: whether another key, by which the file is sorted, makes clearly better gathers.

The rules leave their reasons in `Geometry.reasons`, which `seisinterp info` prints.
"""

from seisinterp.survey.infer.rules import infer_geometry

__all__ = ["infer_geometry"]
