"""The committed notebooks, figures and pages are whole and agree with each other."""

import re

import nbformat
import pytest

from tools import FIGURES, NOTEBOOKS, gallery, parameters, scores
from tools.execution import read_notebook
from tools.papers import PAPERS, folder_of, is_the_papers
from tools.references import differences, load_records, same_statement

RECORDS = load_records(FIGURES)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*/*.ipynb")), ids=lambda path: path.stem)
def test_each_code_cell_was_executed_since_nbval_skips_others(path):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [cell for cell in cells if "nbval" in f"{cell.source}{cell.metadata}".lower()]
    assert parameters.declared(notebook)
    if path.parent.name in PAPERS:
        assert not re.search("#.*=", cells[0].source), "papermill misreads a comment that has ="
    assert all("  # " in line for line in cells[0].source.splitlines()), (
        "a parameter lacks a comment"
    )


def notebooks_of(paper):
    return [f"{paper}/{path.stem}" for path in sorted(NOTEBOOKS.glob(f"{paper}/*.ipynb"))]


@pytest.mark.parametrize("name", [name for paper in PAPERS for name in notebooks_of(paper)])
def test_a_papers_notebook_has_limits_then_figures_and_then_verdicts(name):
    notebook = read_notebook(name)
    assert list(parameters.limits(notebook)) == list(parameters.declared(notebook))
    parameters.check_accepted(notebook)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert not re.search(r"^\s*assert ", code, re.M), "use check_default"

    places = {cell.id: place for place, cell in enumerate(notebook.cells)}
    (verdicts,) = (places[cell.id] for cell in notebook.cells if "## Verdicts" in cell.source)
    for figure, record in RECORDS.items():
        if record["notebook"] == name:
            assert all(places[claim["cell"]] > verdicts for claim in record["claims"])
            assert places[record["cell"]] < verdicts or not is_the_papers(figure)
            assert places[record["cell"]] > verdicts or "companion" not in figure


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_has_its_figures_with_their_panels(paper):
    own = [name for name in RECORDS if folder_of(name) == paper and is_the_papers(name)]
    wanted = {f"{paper}/fig{n:02}": count for n, count in enumerate(PAPERS[paper].panels, 1)}
    assert {name: RECORDS[name]["panel_count"] for name in own} == wanted


@pytest.mark.parametrize("paper", ["seislet", "dct", "curvelet", "pyramid", "slope"])
def test_each_of_the_five_shows_its_loop_and_its_idea_and_closes_with_our_departures(paper):
    cells = [read_notebook(name).cells for name in notebooks_of(paper)]
    texts = ["\n".join(cell.source for cell in own) for own in cells]
    assert sum("## The algorithm" in text and "library agrees" in text for text in texts) == 1
    assert f"{paper}/idea" in RECORDS
    for text in texts:
        headings = re.findall(r"^## (.*)", text, re.M)
        assert headings[0] == "The method" and "departures" in headings[-1]
        assert "../lessons/" in text and (PAPERS[paper].address or "bibliography.md") in text


def test_every_record_has_its_picture_and_its_cells():
    for name, record in RECORDS.items():
        assert (FIGURES / f"{name}.png").is_file() and not record["simulated"]
        text = (NOTEBOOKS / f"{record['notebook']}.ipynb").read_text("utf-8")
        assert all(f'"id": "{each["cell"]}"' in text for each in (record, *record["claims"]))


def test_the_generated_pages_are_current():
    assert (FIGURES / "README.md").read_text("utf-8") == gallery.gallery(RECORDS)
    assert (FIGURES / "claims.md").read_text("utf-8") == gallery.claims(RECORDS)
    for page in scores.PAGES:
        text = page.read_text("utf-8")
        assert scores.with_tables(text) == text and "| `auto` |" in text
    readme = (FIGURES.parent / "README.md").read_text("utf-8")
    assert gallery.with_verdicts(readme, RECORDS) == readme != gallery.with_verdicts(readme, {})


def notebook_with(source):
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]})
    return nbformat.v4.new_notebook(cells=[cell])


def test_overrides_arrive_as_the_right_types():
    notebook = notebook_with('a: int | None = None\nb = True\nc = 0.5\nd = "x=1"\ne = [1]')
    values = parameters.overrides(notebook, ["a=3", "b=false", "c=1e-3", "d=9/7", "e=1,2"])
    assert values == {"a": 3, "b": False, "c": 0.001, "d": "9/7", "e": [1, 2]}


@pytest.mark.parametrize("source", ["a = 1\nb = 2 * a", "a, b = 1, 2", "a = b = 1"])
def test_a_derived_parameter_is_refused(source):
    with pytest.raises(ValueError, match="name = literal"):
        parameters.declared(notebook_with(source))


@pytest.mark.parametrize(("value", "differs"), [(2e-7, False), (1e-3, True)])
def test_rounding_about_zero_is_no_change(value, differs):
    def record(height):
        curve = {"panel": "a", "kind": "curve", "limits": []}
        curves = [{**curve, "rms": size, "projections": [size]} for size in (10, height)]
        return {"numbers": {}, "claims": [], "panels": curves}

    assert bool(list(differences(record(value), record(1e-7)))) == differs


@pytest.mark.parametrize(
    ("new", "same"),
    [
        ("17.2 dB (16.2 to 18.2) after 30 iterations; 86%; about 9.9 dB", True),
        ("17.1 dB (16.2 to 18.2) after 30 iterations; 87% (86% to 87%); about 11.5 dB", True),
        ("-99 dB (16.2 to 18.2) after 30 iterations; 86%; about 9.9 dB", False),
        ("17.3 dB (16.2 to 18.2) after 30 iterations; 86%; about 9.9 dB", False),
        ("17.1 dB (12.2 to 18.2) after 30 iterations; 86%; about 9.9 dB", False),
        ("17.1 dB after 30 iterations; 86%; about 9.9 dB", False),
        ("17.1 dB (16.2 to 18.2) after 31 iterations; 86%; about 9.9 dB", False),
        ("17.1 dB (16.2 to 18.2) after 30 iterations; 88%; about 9.9 dB", False),
        ("17.1 dB (16.2 to 18.2) after 30 iterations; 86%; about 12.0 dB", False),
        ("17.1 dB (16.2 to 18.2) before 30 iterations; 86%; about 9.9 dB", False),
    ],
)
def test_quoted_numbers_may_differ_only_by_rounding(new, same):
    old = "17.1 dB (16.2 to 18.2) after 30 iterations; 86%; about 9.9 dB"
    assert same_statement(new, old) == same_statement(old, new) == same


@pytest.mark.parametrize("key", ["measured", "other", "rival"])
def test_a_record_whose_claim_quotes_another_number_differs(key):
    record = RECORDS["dct/fig03"]
    first, *others = record["claims"]
    forged = first | {key: re.sub(r"\d+\.\d dB", "-99.0 dB", first[key], count=1)}
    assert not list(differences(record, record))
    assert "-99.0 dB" in next(differences(record, record | {"claims": [forged, *others]}))
