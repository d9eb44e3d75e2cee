"""The lessons' checks tell right from wrong, and their pictures follow their sliders."""

import json
import re
from functools import cache
from io import BytesIO
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from ipywidgets import Dropdown, FloatLogSlider, IntSlider
from PIL import Image

from seisinterp.compendium import Sheet
from seisinterp.compendium.lessons import Exploration, close, confirm, grade
from tools import NOTEBOOKS
from tools.handout import write_handout

LESSONS = sorted(path.stem for path in (NOTEBOOKS / "lessons").glob("*.ipynb"))

# Slips that a student might make, as edits of the worked solution: (right, wrong).
MISTAKES = {
    "check_frequency": [("2 * abs", "abs"), ("abs(slowness)", "slowness")],
    "check_wavenumber": [
        (" - round(cycles)", ""),
        ("round(cycles)", "np.floor(cycles)"),
        (") / spacing", ")"),
    ],
    "check_halving": [("return 2 *", "return"), ("< 0.25", "< 0.1"), ("< 0.25", "< 1")],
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
    "check_filter": [("-2j", "2j"), ("return np.poly", "return 0 * np.poly")],
    "check_slownesses": [("-np.angle", "np.angle"), ("2 * np.pi * step", "step")],
    "check_extrapolation": [
        ("-taps[1:]", "taps[1:]"),
        ("-taps[1:]", "-taps[:0:-1]"),
        ("values[-count:]", "values"),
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
    "check_redundancy": [
        ("(1 + np.iscomplexobj(coefficients))", "1"),
        ("(1 + np.iscomplexobj(coefficients))", "2"),
        ("data.size", "len(data)"),
    ],
    "check_dip": [
        ("return -", "return "),
        ("fftfreq(len(data))[row]", "fftfreq(data.shape[1])[row]"),
    ],
    "check_likeness": [
        ("live[1:] & live[:-1]", "live[1:] | live[:-1]"),
        ("np.sqrt(", "("),
        ("(0, axis)", "(1, axis)"),
    ],
    "check_weights": [("np.linalg.solve(c, k)", "k / k.sum()"), ("np.linalg.solve(c, k)", "c @ k")],
    "check_reach": [(" & ", " | "), ("live.any(axis=0)", "live.all(axis=0)")],
    "check_trial": [
        ("gather.without(hidden)", "gather"),
        ("without(hidden)", "with_data(gather.data, ~np.isin(range(9), hidden))"),
        (", hidden)\n", ")\n"),
        (", hidden)\n", ", gather.live)\n"),
    ],
}


def cells(name):
    notebook = json.loads((NOTEBOOKS / f"{name}.ipynb").read_text("utf-8"))
    return [
        SimpleNamespace(**cell | {"source": "".join(cell["source"])}) for cell in notebook["cells"]
    ]


def sources(lesson, tag):
    tagged = (cell for cell in cells(f"lessons/{lesson}") if tag in cell.metadata.get("tags", ()))
    return [cell.source for cell in tagged]


@cache
def run(lesson):
    """Run all cells with the exercises unanswered; return their names and the exploration."""
    names, shown = {}, []

    def record(*arguments, **controls):
        shown.append(Exploration(*arguments, **controls))

    # The build checks the static pictures, and rendering them would double the time.
    with patch.object(Sheet, "save"), patch("seisinterp.compendium.lessons.Exploration", record):
        for cell in cells(f"lessons/{lesson}"):
            if cell.cell_type == "code":
                exec(cell.source, names)
    (exploration,) = shown
    return SimpleNamespace(names=names, exploration=exploration)


def pixels(exploration):
    return np.asarray(Image.open(BytesIO(exploration.picture.value)).convert("L"), dtype=float)


def other_value(control):
    if isinstance(control, Dropdown):
        return next(option for option in control.options if option != control.value)
    if isinstance(control, FloatLogSlider):
        return control.base**control.min
    return control.max if control.value == control.min else control.min


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_picture_follows_every_control(lesson):
    exploration = run(lesson).exploration
    first = pixels(exploration)
    for name, control in exploration.controls.items():
        start, control.value = control.value, other_value(control)
        # Below the titles, so that a changed label alone cannot pass.
        assert np.mean(np.abs(pixels(exploration) - first)[40:] > 20) > 0.005, name
        with patch.object(exploration, "_redraw"):
            control.value = start


@pytest.mark.parametrize("lesson", LESSONS)
def test_checks_pass_the_solutions_and_reject_mistakes(lesson):
    names = run(lesson).names
    parts = [sources(lesson, tag) for tag in ("answer", "check", "solution")]
    assert len(parts[0]) >= 2
    for answer, graded, solution in zip(*parts, strict=True):
        check, answered = re.search(r"grade\((\w+), (\w+)\)", graded).groups()
        assert f"def {answered}(" in answer and f"confirm({check}, " in solution
        exec(solution, dict(names))
        for constant in None, 0, 1.0:
            with pytest.raises(AssertionError):
                names[check](lambda *_, constant=constant: constant)
        for right, wrong in MISTAKES[check]:
            assert right in solution
            with pytest.raises(AssertionError):
                exec(solution.replace(right, wrong), dict(names))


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

    for answer in unanswered, lambda: 1, lambda: 2:
        grade(check, answer)
    missing, wrong, *_, right = capsys.readouterr().out.splitlines()
    assert (missing, right) == ("Not answered yet.", "Correct.")
    assert wrong.startswith("Not right yet. Try an even number.")
    with pytest.raises(NotImplementedError):
        confirm(check, unanswered)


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


@pytest.mark.parametrize("name", ["index", *(f"lessons/{lesson}" for lesson in LESSONS)])
def test_links_lead_somewhere(name):
    text = "".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)]+)\)", text)
    assert [link for link in links if not ((NOTEBOOKS / name).parent / link).exists()] == []
    if name == "index":
        assert {f"lessons/{lesson}.ipynb" for lesson in LESSONS} <= set(links)


def test_the_handout_has_every_check_and_no_solution(tmp_path):
    write_handout(tmp_path)
    assert "olution" not in (tmp_path / "index.ipynb").read_text("utf-8")
    for lesson in LESSONS:
        text = (tmp_path / f"lessons/{lesson}.ipynb").read_text("utf-8")
        assert "solved_" not in text and "## Solutions" not in text and "Correct." not in text
        kept = ["".join(cell["source"]) for cell in json.loads(text)["cells"]]
        assert set(sources(lesson, "answer") + sources(lesson, "check")) <= set(kept)
        # What runs is the lesson's own code, in its order, up to the solutions.
        code = [cell.source for cell in cells(f"lessons/{lesson}") if cell.cell_type == "code"]
        assert [each for each in kept if each in code] == code[: -len(sources(lesson, "solution"))]
        for link in re.findall(r"\]\(([^)]+\.ipynb)\)", text):
            assert (tmp_path / "lessons" / link).exists()
