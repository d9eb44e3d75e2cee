"""The field data sets, or simulated stand-ins where they cannot be had."""

from seisinterp.datasets.command import main
from seisinterp.datasets.loading import Dataset, load_dataset, write_simulated_line

__all__ = ["Dataset", "load_dataset", "main", "write_simulated_line"]
