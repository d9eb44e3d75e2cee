"""The lessons' checks tell right from wrong, and their hints name the slip."""

import re
from functools import cache
from io import BytesIO

import numpy as np
import pytest
from ipywidgets import IntSlider
from PIL import Image

from seisinterp.compendium import Sheet
from seisinterp.compendium.lessons import Exploration, close, confirm, expect, grade
from tools import NOTEBOOKS, ROOT
from tools.lessons import LESSONS, exercises, lesson_cells, read_cells, run

FIVE = "seislet", "dct", "curvelet", "pyramid", "slope"

# Slips that a student might make, as edits of the worked solution: (right, wrong).
# A third entry holds words that the hint must have.
MISTAKES = {
    "check_depth": [("time / 2", "time", "goes down"), ("(offset / 2)", "(0 * offset)", "one leg")],
    "check_midpoints": [("(sources + receivers) / 2", "receivers - sources")],
    "check_stack": [("data[live]", "data", "live traces alone"), (".mean", ".sum", "the sum")],
    "check_entering": [(" + 1", "", "off by one"), ("abs(value)", "value")],
    "check_atom": [(" / np.sum(seen**2, axis=0)", "", "how long"), ("seen) ** 2", "seen)")],
    "check_delay": [("first, delay", "first, -delay", "sign"), ("-10, 11", "80", "wrapped")],
    "check_band": [("2 * freq", "freq", "twice as wide"), ("2 * freq", "2 * np.pi * freq", "π")],
    "check_denoising": [
        ("variance * np", "variance**2 * np"),
        ("variance * np", "1e-9 * np", "in C"),
    ],
    "check_variances": [("np.diag(c)[~live] - ", "", "subtract"), ("np.diag(c)[~live]", "1")],
    "check_events": [("1e-8", "0", "Rounding"), ("1e-8", "0.9")],
    "check_method": [("71)[:, None]", "71)[35:36, None]", "10 dB is wanted")],
    "check_frequency": [("2 * abs", "abs", "half a cycle"), ("abs(slowness)", "slowness", "sign")],
    "check_wavenumber": [
        (" - round(cycles)", ""),
        ("round(cycles)", "np.floor(cycles)"),
        (") / spacing", ")"),
    ],
    "check_halving": [
        ("return 2 *", "return", "halve"),
        ("< 0.25", "< 0.1"),
        ("< 0.25", "< 1"),
        (
            "    in_band =",
            "    from scipy.interpolate import CubicSpline\n"
            "    ring, places = np.vstack([data, data[:1]]), np.arange(2 * len(data) + 1)\n"
            "    return CubicSpline(places[::2], ring, bc_type='periodic')(places[:-1])\n"
            "    in_band =",
        ),
    ],
    "check_count": [(" ** 2", ""), ("[::-1]", ""), (" + 1", ""), ("np.abs", "np.real")],
    "check_soft": [
        ("- threshold, 0)", "* (np.abs(coefficients) > threshold), 0)"),
        ("np.maximum(np.abs(coefficients) - threshold, 0)", "(np.abs(coefficients) - threshold)"),
        ("np.exp(1j * np.angle(coefficients))", "np.sign(coefficients.real)"),
    ],
    "check_survey": [
        ("integers(factor,", "integers(1,"),
        ("return cells +", "return np.sort(generator.permutation(count)[: len(cells)]) + 0 *"),
        ("np.arange(count // factor)", "np.arange(count // factor - 1)"),
    ],
    "check_slope": [("velocity**2", "velocity"), ("offset /", "abs(offset) /")],
    "check_semblance": [
        ("window[live]", "window"),
        ("window[live]", "window * live[:, None]"),
        ("axis=0", "axis=1"),
        ("len(traces) * ", ""),
    ],
    "check_fit": [("np.sqrt(intercept)", "intercept"), ("offsets**2, arr", "offsets, arr")],
    "check_inverse": [
        ("reversed(", "list("),
        ("data[odd] +=", "data[odd] -="),
        ("0, move)", "0, copy)"),
    ],
    "check_shift": [
        ("-2j", "2j"),
        ("(targets - sources)", "np.sign(targets - sources)"),
        ("step * (", "round(step) * ("),
    ],
    "check_filter": [
        ("-2j", "2j", "conjugate"),
        ("-2j * np.pi", "-1j", "2π is missing"),
        ("return np.poly", "return 0 * np.poly"),
    ],
    "check_slownesses": [("-np.angle", "np.angle"), ("2 * np.pi * step", "step")],
    "check_extrapolation": [
        ("-taps[1:]", "taps[1:]"),
        ("-taps[1:]", "-taps[:0:-1]"),
        ("values[-count:]", "values", "new values alone"),
        ("values[-count:]", "values[-count:].real", "real part"),
    ],
    "check_pooling": [
        ("return 10", "return np.mean(scores) + 0"),
        ("return 10", "return np.average(scores, weights=energies) + 0"),
        ("scores / 10", "scores / 20"),
    ],
    "check_ceiling": [("1 + ratio", "ratio"), ("10 *", "20 *")],
    "check_cosines": [
        (" + 0.5", ""),
        ("np.linalg.norm(rows, axis=1, keepdims=True)", "np.sqrt(size / 2)"),
        ("return rows /", "return rows[::-1] /"),
    ],
    "check_dip": [
        ("np.fft.ifft(", "np.fft.fft(", "as in lesson 1"),
        ("fftfreq(len(data))[row]", "fftfreq(data.shape[1])[row]"),
    ],
    "check_likeness": [
        ("live[1:] & live[:-1]", "live[1:] | live[:-1]", "dead trace"),
        ("np.sqrt(", "("),
        ("(0, axis)", "(1, axis)"),
    ],
    "check_weights": [("np.linalg.solve(c, k)", "k / k.sum()"), ("np.linalg.solve(c, k)", "c @ k")],
    "check_section": [
        ("(sources + receivers) / 2", "sources + receivers / 2"),
        ("live & ", "", "weaken"),
    ],
    "check_row": [
        ("0.9, 0.01", "0.01, 0.9"),
        ("estimate[live] = values[live]", "estimate[~live] = 0"),
    ],
    "check_filling": [
        ("gather.data, restored", "gather.data, filled"),
        ("gather, velocity).data", "gather, 1e9).data"),
    ],
    "check_random": [("[is_whole, ::-1]", "[:, ::-1]", "zeros of the dead")],
    "check_choosing": [
        ("gather.without(hidden)", "gather", "repeats|wanted"),
        ("inner[fold == number]", "inner[:3]"),
    ],
    "check_pursuit": [("(data - built)", "data"), ("return built", "return built * live", "empty")],
    "check_borrowing": [("return max(", "return 0 * max(", "Line the"), ("mean, n,", "mean, -n,")],
    "check_estimate": [("variance * np", "1e-9 * np", "noise is missing"), ("-2j", "2j")],
    "check_pair": [("return min(", "return max("), ("arrivals[0]", "1.0")],
    "check_trace_slopes": [
        ("offset, velocity, S), table", "offset, velocity, 1), table", "plain hyperbola")
    ],
    "check_adjoint": [
        ("taps.conj()", "taps", "conjugate"),
        ("y[::-1], taps.conj())[: len(y)][::-1]", "y, taps)[: len(y)]", "backwards"),
    ],
    "check_spreading": [
        (
            "np.add.at(model, left, (left + 1 - places) * data)",
            "model[left] += (left + 1 - places) * data",
        )
    ],
    "check_smooth": [("epsilon * D", "epsilon**2 * D"), ("epsilon * D", "0 * D")],
    "check_division": [("q[u] - sum", "q[u] + sum", "Subtract"), ("m[u - k]", "q[u - k]")],
    "check_steepest": [
        ("> 0.95", "> 0", "fades"),
        ("np.abs(np.angle(waves))", "(-np.angle(waves))"),
    ],
    "check_loop": [
        ("range(turns)", "range(0)", "20 dB"),
        ("L[:, live], d[:, live], fit", "L, d, fit", "20 dB"),
    ],
    "check_trial": [
        ("gather.without(hidden)", "gather"),
        ("without(hidden)", "with_data(gather.data, ~np.isin(range(9), hidden))"),
        (", hidden)\n", ")\n"),
        (", hidden)\n", ", gather.live)\n"),
    ],
}


def sources(lesson, tag):
    return [cell.source for cell in lesson_cells(lesson) if tag in cell.tags]


@cache
def prose(name):
    cells = read_cells(NOTEBOOKS / f"{name}.ipynb")
    return "\n".join(cell.source for cell in cells if cell.kind == "markdown")


def pixels(exploration):
    return np.asarray(Image.open(BytesIO(exploration.picture.value)).convert("L"), dtype=float)


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore:the field data")
@pytest.mark.parametrize("lesson", LESSONS)
def test_checks_pass_the_solutions_and_reject_mistakes(lesson):
    names = run(lesson).names
    parts = sources(lesson, "answer"), exercises(lesson), sources(lesson, "solution")
    assert len(parts[0]) >= 2
    for answer, (check, answered), solution in zip(*parts, strict=True):
        assert f"def {answered}(" in answer and f"confirm({check}, " in solution
        solved, results = dict(names), []
        exec(solution, solved)
        right = solved[re.search(rf"confirm\({check}, (\w+)\)", solution)[1]]

        def recording(*arguments, right=right, results=results):
            results.append(right(*arguments))
            return results[-1]

        names[check](recording)
        for constant in None, 0, 1.0, results[0], results[-1]:
            with pytest.raises(AssertionError):
                names[check](lambda *_, constant=constant: constant)
        for part, wrong, *words in MISTAKES[check]:
            assert part in solution
            with pytest.raises(AssertionError, match=words[0] if words else r"\d"):
                exec(solution.replace(part, wrong), dict(names))


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_explore_question_has_its_answer_for_teachers(lesson):
    asked = prose(f"lessons/{lesson}").partition("## Explore")[2].partition("## Exercises")[0]
    page = (ROOT / "docs/teaching.md").read_text("utf-8")
    answered = page.partition(f"**Lesson {lesson.split('_')[0]}**")[2].partition("**Lesson")[0]
    numbers = [re.findall(r"^\d\. ", text, re.M) for text in (asked, answered)]
    assert numbers[0] and numbers[0] == numbers[1]


def test_each_term_is_defined_before_it_is_used_and_is_in_the_glossary():
    defined = set()
    for lesson in LESSONS:
        links = re.findall(r"\[([^]]+)\]\(\.\./glossary.ipynb#(.*?)\)", prose(f"lessons/{lesson}"))
        defined |= {term for words, term in links if words.startswith("**")}
        assert {term for _, term in links} <= defined, lesson
    headings = re.findall(r"^## (.*)", prose("glossary"), re.M)
    assert defined == {heading.replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "name",
    [f"{paper}/{path.stem}" for paper in FIVE for path in NOTEBOOKS.glob(f"{paper}/*.ipynb")],
)
def test_a_papers_notebook_names_lessons_that_define_all_the_terms_that_it_links(name):
    text = prose(name)
    before = re.search(r"\*\*Before you start:\*\*.*", text)
    terms = set(re.findall(r"glossary.ipynb#(.*?)\)", text))
    assert len(terms) >= 5
    needed = re.findall(r"lessons/(\w+)", before[0])
    taught = "".join(prose(f"lessons/{lesson}") for lesson in needed)
    assert terms <= set(re.findall(r"\*\*\]\(\.\./glossary.ipynb#(.*?)\)", taught))


def test_the_bibliography_holds_all_further_reading():
    page = " ".join((ROOT / "docs/bibliography.md").read_text("utf-8").split())
    for lesson in LESSONS:
        reading = (
            prose(f"lessons/{lesson}").partition("## Further reading")[2].partition("\n## ")[0]
        )
        titles = re.findall(r"\*(.*?)\*", reading)
        assert titles and [title for title in titles if title not in page] == []


@pytest.mark.parametrize("lesson", LESSONS)
def test_stored_lessons_are_unanswered_and_hold_no_widgets(lesson):
    text = (NOTEBOOKS / f"lessons/{lesson}.ipynb").read_text("utf-8")
    assert (
        text.count("Not answered yet.") == text.count("Correct.") == len(sources(lesson, "check"))
    )
    assert "jupyter.widget" not in text and "image/jpeg" in text


def test_grading_reports_and_only_confirming_raises(capsys):
    def check(answer):
        assert answer() == 2, "Try an even number."

    def unanswered():
        raise NotImplementedError

    assert [grade(check, answer) for answer in (unanswered, lambda: 1, lambda: 2)] == [0, 0, 1]
    missing, wrong, *_, right = capsys.readouterr().out.splitlines()
    assert (missing, right) == ("Not answered yet.", "Correct.")
    assert wrong.startswith("Not right yet. Try an even number.")
    with pytest.raises(NotImplementedError):
        confirm(check, unanswered)


def test_an_error_in_an_answer_is_shown_with_its_line_and_stops_nothing(capsys):
    def mine(values):
        return values[7]

    assert grade(lambda answer: answer([1]), mine) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "IndexError" in printed and "`return values[7]`" in printed


@pytest.mark.filterwarnings("ignore:the field data")
def test_the_final_assignment_may_return_a_gather():
    names = run("10_the_field").names
    exec(sources("10_the_field", "solution")[1], names)
    names["check_method"](lambda gather: gather.with_data(names["solved_method"](gather)))


@pytest.mark.parametrize(
    ("found", "wanted", "hint"),
    [
        ((np.ones(5), 1850.0), (0.6, 1850), r"shapes \(5,\) and \(\), and 2 numbers"),
        (3.0, 4.0, r"^For this, you return 3, and 4 is wanted\.$"),
        (None, 4.0, "returns nothing"),
        ([True, False], [True, True], r"return \[1, 0\], and \[1, 1\] is wanted"),
        ("four", 4.0, "a str, and not numbers"),
        ([0.4, -0.2], [4e-4, -2e-4], r"return \[0.4, -0.2\], and \[0.0004, -0.0002\] .* 1000"),
        (np.ones((4, 3)), np.ones((3, 4)), r"shape \(4, 3\), and \(3, 4\) .* swapped"),
        (np.diag([1, 1, np.nan]), np.eye(3), r"entry \[2, 2\] is nan, and 1 is wanted"),
    ],
)
def test_a_hint_shows_what_was_found_beside_what_was_wanted(found, wanted, hint):
    expect(wanted, wanted, "this")
    with pytest.raises(AssertionError, match=hint):
        expect(found, wanted, "this")


def test_close_neither_broadcasts_nor_passes_nan():
    assert close([1, 1.00001], [1, 1])
    assert not any(close(found, [1, 1]) for found in (1, [[1, 1]], [1, np.nan], [1, 1.01], None))


def test_a_redrawn_picture_keeps_its_layout_and_is_live_outside_the_build(monkeypatch):
    def draw(height):
        sheet = Sheet("lessons/explore", 1, 1, panel_size=(2, 2))
        sheet.image(height * np.eye(2), [0, 1], [0, 1], "", "xyz", vmin=0, vmax=2)
        return sheet

    exploration = Exploration(draw, height=IntSlider(1))
    first = pixels(exploration)
    for height in 2, 1:
        exploration.controls["height"].value = height
    np.testing.assert_array_equal(pixels(exploration), first)
    monkeypatch.delenv("SEISINTERP_FIGURES", raising=False)
    assert "application/vnd.jupyter.widget-view+json" in exploration._repr_mimebundle_()


@pytest.mark.parametrize("name", ["index", "glossary", *(f"lessons/{each}" for each in LESSONS)])
def test_links_lead_somewhere(name):
    links = re.findall(r"\]\((?!http)([^)#]+)", prose(name))
    assert [link for link in links if not ((NOTEBOOKS / name).parent / link).exists()] == []
    if name == "index":
        assert {f"lessons/{lesson}.ipynb" for lesson in LESSONS} <= set(links)
