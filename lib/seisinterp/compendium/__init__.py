"""What the notebooks need beside the methods: checked figures, claims, sliders and grading."""

from seisinterp.compendium.authors import authors_score, experiment_masks
from seisinterp.compendium.claims import cannot_test, judge, span
from seisinterp.compendium.results import result_file
from seisinterp.compendium.settings import check_default, declare
from seisinterp.compendium.sheet import Sheet
from seisinterp.compendium.sources import close_up, field_data

__all__ = [
    "Sheet",
    "authors_score",
    "cannot_test",
    "check_default",
    "close_up",
    "declare",
    "experiment_masks",
    "field_data",
    "judge",
    "result_file",
    "span",
]
