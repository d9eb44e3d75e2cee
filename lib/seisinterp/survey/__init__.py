"""Fill the gaps in a file, from one gather to a survey."""

from seisinterp.survey.info import describe
from seisinterp.survey.job import fill
from seisinterp.survey.report import Report

__all__ = ["Report", "describe", "fill"]
