"""What students get."""

import json
import re
import shutil
from zipfile import ZipFile

import nbformat
import pytest
from jupyter_server.services.contents.filemanager import FileContentsManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from tools import NOTEBOOKS, handout
from tools.blanking import blank_lesson
from tools.execution import read_notebook
from tools.lab_config import keep_metadata
from tools.lessons import LESSONS, lesson_cells, read_cells


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    handout.write_handout(folder)
    return folder


def test_the_handout_has_every_check_and_no_solution(written):
    assert "olution" not in read_cells(written / "index.ipynb")[-1].source.replace("volution", "")
    (wheel,) = written.glob("*.whl")
    assert f"./{wheel.name}[notebooks]" in (written / "README.md").read_text("utf-8")
    with ZipFile(wheel) as archive:
        assert not any(b"def solved_" in archive.read(name) for name in archive.namelist())
    for lesson in LESSONS:
        path = written / f"lessons/{lesson}.ipynb"
        text = path.read_text("utf-8")
        assert "solved_" not in text and "## Solutions" not in text and "Correct." not in text
        kept = [cell for cell in read_cells(path) if cell.kind == "code"]
        code = [cell for cell in lesson_cells(lesson) if cell.kind == "code"]
        assert squeezed(kept) == squeezed(cell for cell in code if "solution" not in cell.tags)


def squeezed(cells):
    """An answer's name may have another length than its solution's, and so other line breaks."""
    return [(re.sub(r"[\s,]", "", cell.source), cell.tags) for cell in cells]


def test_the_handout_refers_only_to_what_it_contains(written):
    for path in written.rglob("*.ipynb"):
        text = path.read_text("utf-8")
        assert "`make " not in text
        prose = "\n".join(cell.source for cell in read_cells(path) if cell.kind == "markdown")
        assert not re.findall(r".*\b(?:notebooks|[Ii]ts notebook|reference notebook)\b.*", prose)
        for link in re.findall(r"\]\((?!http)([^)#]+)", prose):
            assert (path.parent / link).is_file()


def test_nothing_that_the_lecturer_typed_or_ran_gets_through(capsys):
    notebook = read_notebook("lessons/1_aliasing")
    answers = [cell for cell in notebook.cells if "answer" in cell.metadata.get("tags", ())]
    answers[0].source = "first_aliased_frequency = lambda *SECRET: 0"
    answers[1].metadata.tags, answers[1].id, answers[1].source = [], "pasted", "SECRET"
    place = notebook.cells.index(answers[2])
    notebook.cells[place + 1].outputs = [new_output("stream", text="SECRET")]
    notebook.cells[place:place] = [new_markdown_cell("SECRET")]
    notebook.cells[3:3] = [new_code_cell("def helper(): SECRET")]
    blank_lesson(notebook, "1_aliasing")
    text = nbformat.writes(notebook)
    assert "SECRET" not in text and text.count("raise NotImplementedError") == 3
    assert capsys.readouterr().out.count("left out the added cell") == 3

    notebook = read_notebook("lessons/1_aliasing")
    notebook.cells[1].source += "\ndef halve_spacing(data): ..."
    with pytest.raises(ValueError, match="defines halve_spacing outside"):
        blank_lesson(notebook, "1_aliasing")


@pytest.mark.parametrize("work", ["lessons/1_aliasing.ipynb", "lessons/my copy.ipynb"])
def test_a_second_handout_deletes_no_work(written, work, tmp_path, monkeypatch, capsys):
    folder = shutil.copytree(written, tmp_path / "handout")
    assert handout.is_untouched(folder)
    (folder / work).write_text("my answers")
    with pytest.raises(FileExistsError):
        handout.write_handout(folder)
    monkeypatch.setattr(handout, "BUILD", tmp_path)
    handout.main()
    assert (folder / work).read_text() == "my answers" and "is kept" in capsys.readouterr().out
    assert (tmp_path / "handout-2/index.ipynb").is_file()


@pytest.mark.parametrize("name", ["index.ipynb", "glossary.ipynb"])
def test_saving_a_page_in_jupyterlab_leaves_it_as_it_was(name, tmp_path):
    content = json.loads((NOTEBOOKS / name).read_bytes())
    content["metadata"]["kernelspec"]["display_name"] = "Python 3 (ipykernel)"
    content["metadata"]["language_info"]["version"] = "3.11.7"
    files = FileContentsManager(root_dir=str(tmp_path), pre_save_hook=keep_metadata)
    files.save({"type": "notebook", "content": content}, name)
    assert (tmp_path / name).read_bytes() == (NOTEBOOKS / name).read_bytes()
