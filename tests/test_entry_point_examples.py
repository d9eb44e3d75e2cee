"""The examples in the docstrings of the entry points run, and print what they show."""

import doctest

import pytest

from seisinterp import Gather, Volume, regularize, snr
from seisinterp.binning import refine
from seisinterp.datasets import load_dataset
from seisinterp.io import write


@pytest.mark.filterwarnings("ignore:.*SIMULATED")
@pytest.mark.parametrize(
    "entry_point", [Gather, Volume, snr, write, refine, load_dataset, regularize]
)
def test_the_example_runs(entry_point, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEISINTERP_OFFLINE", "1")
    example = doctest.DocTestParser().get_doctest(
        entry_point.__doc__, globs={}, name=entry_point.__name__, filename=None, lineno=0
    )
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted
    assert not outcome.failed
