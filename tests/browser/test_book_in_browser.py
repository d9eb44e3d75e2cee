"""The built book, as a reader meets it. `make book` builds it, and `make book-test` runs this."""

import json
import os
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import nbformat
import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import find_browser
from tools import BUILD, FIGURES, NOTEBOOKS
from tools.book.links import figure_label, flat
from tools.gallery import claim_rows, command
from tools.lessons import LESSONS
from tools.papers import GALLERIES, PAPERS, folder_of
from tools.references import load_records

BOOK = BUILD / "book"
RECORDS = load_records(FIGURES)
CLAIMS = claim_rows(RECORDS)
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def page():
    stop = pytest.fail if os.environ.get("NEEDS_BROWSER") else pytest.skip
    if not find_browser():
        stop("needs Chromium or Chrome")
    if not (BOOK / "index.html").is_file():
        stop("needs the book; run `make book`")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=FLAGS)
        # Without it the theme scrolls slowly, and a test would look before it arrives.
        yield browser.new_page(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
        browser.close()


@pytest.fixture(scope="module")
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=BOOK)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def words(text):
    """Without what typesetting changes: quotes and white space."""
    return "".join(letter for letter in text if letter.isalnum())


def follow(page, link):
    """Click, and return what the address leads to, once that is on the screen."""
    link.click()
    page.wait_for_load_state()
    page.wait_for_function(
        """() => {
            const box = document.querySelector(":target")?.getBoundingClientRect();
            return box && box.bottom > 0 && box.top < innerHeight;
        }"""
    )
    return page.locator(":target")


@pytest.mark.parametrize("number", range(len(CLAIMS)), ids=[name for name, _ in CLAIMS])
def test_a_claim_leads_to_its_cell_and_from_there_to_its_figure(page, site, number):
    figure, claim = CLAIMS[number]
    page.goto(f"{site}/figures/claims.html")
    assert page.locator(".claim").count() == len(CLAIMS)
    box = page.locator(".claim").nth(number)
    assert words(claim["claim"]) in words(box.inner_text())
    to_figure = box.get_by_role("link", name=figure).get_attribute("href")
    assert to_figure.endswith(f"{RECORDS[figure]['notebook']}.html#{figure_label(figure)}")

    target = follow(page, box.get_by_role("link", name="The cell that tests"))
    code = target.locator("xpath=following-sibling::*[1]").locator(".cell_input")
    notebook = nbformat.read(NOTEBOOKS / f"{RECORDS[figure]['notebook']}.ipynb", as_version=4)
    (source,) = (cell.source for cell in notebook.cells if cell.id == claim["cell"])
    assert code.is_visible() and words(code.inner_text()) == words(source)
    assert "judge" in source or "cannot_test" in source

    shown = follow(page, page.locator(".claim").get_by_role("link", name=figure).first)
    assert shown.locator("img").get_attribute("alt") == figure
    assert words(f"{claim['verdict']} {claim['claim']}") in words(shown.inner_text())


@pytest.mark.parametrize("folder", GALLERIES)
def test_each_figure_has_its_verdicts_its_command_and_its_links(page, site, folder):
    own = {name: record for name, record in RECORDS.items() if folder_of(name) == folder}
    for name, record in own.items():
        page.goto(f"{site}/notebooks/{record['notebook']}.html#{figure_label(name)}")
        figure = page.locator(f"#{figure_label(name)}")
        text = figure.inner_text()
        assert figure.locator(".sd-badge").count() == len(record["claims"])
        assert ("No verdict" in text) == (not record["claims"]) and command(name) in text
        assert figure.locator("a.download").get_attribute("download") == f"{flat(name)}.png"
        address = GALLERIES[folder].address
        assert not address or figure.locator(f'a[href="{address}"]').count() == 1
        assert not page.locator(".cell_output", has_text="Verdict:").count()
    page.goto(f"{site}/figures/{folder}.html")
    cards = words(" ".join(page.locator(".sd-card").all_inner_texts()))
    if not page.get_by_text("SIMULATED STAND-IN").count():
        assert all(words(record["caption"]) in cards for record in own.values())


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return started.value


@pytest.mark.parametrize("from_disk", [False, True])
@pytest.mark.parametrize("name", ["curvelet/synthetic", "slope/synthetic"])
def test_a_notebook_downloads_under_its_own_name(page, site, name, from_disk):
    page.goto(f"{BOOK.as_uri() if from_disk else site}/notebooks/{name}.html")
    file = download(page, page.get_by_role("link", name="Download this notebook"))
    assert file.suggested_filename == f"{flat(name)}.ipynb"
    ours = json.loads((NOTEBOOKS / f"{name}.ipynb").read_bytes())
    assert json.loads(file.path().read_bytes()) == ours


def test_a_figure_downloads_under_its_own_name(page, site):
    page.goto(f"{site}/notebooks/pyramid/plane_waves.html")
    file = download(page, page.locator("#figure-pyramid-fig05 a.download"))
    assert file.suggested_filename == "pyramid-fig05.png"
    assert file.path().read_bytes().startswith(b"\x89PNG")


def test_the_front_page_leads_to_the_papers_and_to_the_code(page, site):
    page.goto(f"{site}/index.html")
    for paper in PAPERS:
        assert page.locator(f'a[href="figures/{paper}.html"]').count()
    assert page.locator('article a[href="figures/seislet.html"]').count()
    file = download(page, page.locator("#getting-the-code a.download"))
    names = {name.split("/", 1)[1] for name in zipfile.ZipFile(file.path()).namelist()}
    assert {"Makefile", "requirements.lock", "lib/seisinterp/cli.py", "data/cases.json"} <= names
    assert not [name for name in names if name.startswith(("data/cache", ".venv", "build"))]


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_sliders_combine_and_say_their_values(page, site, lesson):
    page.goto(f"{site}/notebooks/lessons/{lesson}.html")
    sliders, picture = page.locator(".explore input").all(), page.locator(".explore img")
    for slider in sliders:
        slider.press("End")
    last = [slider.get_attribute("max") for slider in sliders]
    assert len(sliders) >= 2 and [slider.input_value() for slider in sliders] == last
    assert picture.get_attribute("src").endswith(f"/{'-'.join(last)}.jpg")
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 300
    for slider in sliders:
        label = json.loads(slider.get_attribute("data-labels"))[-1]
        assert slider.get_attribute("aria-valuetext") == label
