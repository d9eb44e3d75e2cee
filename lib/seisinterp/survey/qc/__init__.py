"""Quality control of new traces: the picture, the table of errors, and the least forecast.

Nothing here knows of a file's headers or of a plan. A command hands over arrays, gather by gather:

    request = checked_request(qc, qc_gather, qc_window, errors, min_snr)
    request.check_window(first_time, last_time, dt)
    review = Review(request, chosen=request.find_gather(names), velocity=velocity)
    table = ErrorTable(stream, ["offset"])  # a stream from `atomic_write`
    for name in names:
        section = Section(name, before, after, is_new, error, request.min_snr)
        ...  # write `section.output`, which is dead where `section.is_rejected`
        table.add(name, trace_numbers, [after.x[is_new]], section.estimates)
        review.add(section)
    review.save(title, force)

`request.py` checks the arguments, and `section.py` measures one gather. `review.py` keeps what
the picture needs of all gathers, with the help of `stack.py`. `picture.py` lays the picture out,
from the panels of `trace_panels.py` and `error_panels.py`. `table.py` writes the table.
"""

from seisinterp.survey.qc.request import Request, checked_request
from seisinterp.survey.qc.review import Review
from seisinterp.survey.qc.section import Estimates, Section
from seisinterp.survey.qc.table import ErrorTable

__all__ = ["ErrorTable", "Estimates", "Request", "Review", "Section", "checked_request"]
