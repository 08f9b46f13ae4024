"""Typing, keeping, downloading and loading answers. Python is kept out of reach throughout."""

import io
import json
import re
import shutil
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image
from playwright.sync_api import expect

from course.book.homework import choose
from course.lms.ipynb import read_notebook
from course.notebooks.handouts import handout_notebook
from course.reports.markup import render
from tests.browsing import loopback_only
from tests.elsewhere import output_of
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    OTHER,
    PROOF,
    SET,
    SET_PAGE,
    begin,
    code_box,
    download,
    load,
    marks,
    press,
    write,
    written_box,
)
from tests.reports.shown import FORMULAS, pieces_of
from tests.support import BOOK, ROOT

AWKWARD = '\n  Zoë’s </textarea><img src=x> & "$1" [a](../chapters/intro.ipynb)\n\n'


def open_set(context, site_url):
    page = loopback_only(context)
    context.route("**/pyodide*", lambda route: route.abort())
    page.goto(site_url + SET_PAGE)
    return page


@pytest.fixture
def student(page, site_url):
    return open_set(page.context, site_url)


def text_in(box):
    return expect(box.locator("textarea"))


def photograph(colour, size=(3000, 2000)):
    """As a phone held upright saves it: on its side, with a note to turn it."""
    file, notes = io.BytesIO(), Image.Exif()
    notes[0x0112] = 6
    Image.new("RGB", size, colour).save(file, "JPEG", exif=notes)
    return {"name": f"{colour}.jpg", "mimeType": "image/jpeg", "buffer": file.getvalue()}


def blank_of(number):
    return handout_notebook(choose(BOOK, number))


def filled(notebook, **sources):
    for cell in notebook.cells:
        cell.source = sources.get(cell.id, cell.source)
    return notebook


def test_reading_fetches_nothing_and_each_blank_has_its_box(page, site_url):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(site_url + SET_PAGE, wait_until="networkidle")
    assert [url for url in asked if re.search("/(live|lite|notebooks)/", url)] == []
    blanks = [c for c in blank_of(SET.number).cells if c.metadata.nbgrader.solution]
    boxes = page.locator(".live[data-cell]")
    assert [box.get_attribute("data-cell") for box in boxes.all()] == [c.id for c in blanks]
    text_in(code_box(page, CODING)).to_have_value(CODING.starter)
    expect(page.locator("div.cell").first).to_be_hidden()  # the set-up


def test_the_editor_from_the_keyboard(student):
    box = code_box(student, EXPERIMENT)
    write(box, "")
    student.keyboard.type("if x:\ny = ‘a’\n")
    for key in ("Backspace", "z", "Tab", "Control+/"):
        student.keyboard.press(key)
    text_in(box).to_have_value("if x:\n    y = ‘a’\n# z    ".replace("‘a’", "'a'"))
    for key in ("Control+a", "Tab", "Shift+Tab", "Shift+Tab", "Control+z", "Escape", "Tab"):
        student.keyboard.press(key)
    text_in(box).to_have_value("if x:\n    y = 'a'\n# z    ")
    expect(box.get_by_role("button", name="Run")).to_be_focused()
    for key in ("Shift+Tab", "Tab"):  # passing through is no trap
        student.keyboard.press(key)
    expect(box.get_by_role("button", name="Run")).to_be_focused()

    student.set_viewport_size({"width": 375, "height": 800})
    write(box, "")
    student.keyboard.type("x" * 60)  # the caret stays in view
    hidden = "frame => frame.scrollWidth - frame.clientWidth - frame.scrollLeft"
    assert box.locator(".live-editor").evaluate(hidden) < 40


def test_work_survives_a_reload_and_a_reset_can_be_undone(student):
    box, writing = code_box(student, CODING), written_box(student, PROOF)
    write(writing, AWKWARD)
    write(box, "mine = 1")
    student.reload()
    text_in(box).to_have_value("mine = 1")
    text_in(writing).to_have_value(AWKWARD)
    press(box, "Reset")
    student.reload()
    text_in(writing).to_have_value(AWKWARD)
    text_in(box).to_have_value(CODING.starter)
    box.get_by_text("Earlier versions").click()
    press(box, "Use version 1")
    text_in(box).to_have_value("mine = 1")


def test_two_tabs_keep_each_others_work(student, site_url):
    other = open_set(student.context, site_url)
    write(code_box(student, CODING), "first = 1")
    text_in(code_box(other, CODING)).to_have_value("first = 1")
    write(code_box(other, OTHER), "second = 2")
    for tab, colour in ((student, "red"), (other, "blue")):
        written_box(tab, PROOF).locator("input").set_input_files(photograph(colour, (30, 20)))
    for tab in (student, other):
        expect(written_box(tab, PROOF).locator("img")).to_have_count(2)
    text_in(code_box(student, OTHER)).to_have_value("second = 2")

    # A write of which this tab never heard, as when it was asleep.
    box = code_box(student, CODING)
    box.locator("textarea").focus()
    student.evaluate(
        "id => localStorage[Object.keys(localStorage).find(k => k.endsWith(id))] = 'unheard'",
        f"{CODING.id}_answer",
    )
    student.keyboard.insert_text("0")
    expect(box.locator(".live-earlier")).to_contain_text("unheard")


def test_refused_storage_is_said_and_the_download_is_still_whole(page, site_url, tmp_path):
    page.context.add_init_script(
        "Storage.prototype.setItem = IDBObjectStore.prototype.put = () => {"
        " throw new DOMException('full', 'QuotaExceededError'); };"
    )
    student = open_set(page.context, site_url)
    box, writing = code_box(student, CODING), written_box(student, PROOF)
    write(box, "mine = 1")
    writing.locator("input").set_input_files(photograph("red", (30, 20)))
    for place in (box, writing):
        expect(place.get_by_role("alert").filter(has_text="Not saved")).to_be_visible()
    assert not student.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    cells = {cell.id: cell for cell in download(student, tmp_path / "work.ipynb").cells}
    assert cells[f"{CODING.id}_answer"].source == "mine = 1"
    assert len(cells[f"{PROOF.id}_written"].attachments) == 1


def test_the_download_is_the_screen_and_loads_elsewhere(student, browser, site, site_url, tmp_path):
    write(code_box(student, CODING), AWKWARD)
    write(code_box(student, EXPERIMENT), "print(1)")
    writing = written_box(student, PROOF)
    write(writing, AWKWARD)
    junk = {"name": "scan.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"}
    writing.locator("input").set_input_files([junk, photograph("red")])
    notebook = download(student, tmp_path / "work.ipynb")
    expect(writing).to_contain_text("scan.pdf is not a picture")
    expect(student.locator(".live-hand-in")).to_contain_text(f"its output: {EXPERIMENT.number}")
    assert writing.locator("img").evaluate("i => [i.naturalWidth, i.naturalHeight]") == [1200, 1800]

    handout = nbformat.read(site / "notebooks" / SET_PAGE.replace(".html", ".ipynb"), 4)
    assert notebook.metadata == handout.metadata
    assert [(c.id, c.metadata.get("nbgrader")) for c in notebook.cells] == [
        (c.id, c.metadata.get("nbgrader")) for c in handout.cells
    ]
    cells = {cell.id: cell for cell in notebook.cells}
    assert cells[f"{CODING.id}_answer"].source == AWKWARD
    assert r"\</textarea>\<img src=x>" in cells[f"{PROOF.id}_written"].source  # for Jupyter
    (typed,) = [c for c in read_notebook(json.dumps(notebook).encode()).cells if c.is_plain_text]
    assert typed.source.startswith(f"**Written answer {PROOF.number}**\n\n{AWKWARD}")

    with browser.new_context() as another_computer:
        there = open_set(another_computer, site_url)
        write(code_box(there, CODING), "replaced = 1")
        for _ in range(2):
            assert "Loaded" in load(there, (tmp_path / "work.ipynb").read_bytes())
        expect(code_box(there, CODING).locator(".live-earlier")).to_contain_text("replaced = 1")
        there.reload()
        assert download(there, tmp_path / "again.ipynb") == notebook


def test_a_download_that_is_edited_in_jupyter(student, tmp_path):
    def own_cells(notebook):
        cells = {
            cell.labels[0]: cell for cell in read_notebook(json.dumps(notebook).encode()).cells
        }
        return cells[f"{PROOF.id}_written"], cells[f"{EXPERIMENT.id}_answer"]

    text = "If u<p, then 2*3*4 and $a_1<b$\n- E[T](1-a)"
    write(written_box(student, PROOF), text)
    notebook = download(student, tmp_path / "work.ipynb")
    cells = {cell.id: cell for cell in notebook.cells}
    cells[f"{PROOF.id}_written"].source += " too"
    experiment = cells[f"{EXPERIMENT.id}_answer"]
    experiment.source = "print(1)"
    experiment.outputs = [nbformat.v4.new_output("stream", text="1")]
    load(student, json.dumps(notebook).encode())
    text_in(written_box(student, PROOF)).to_have_value(f"{text} too")
    assert not own_cells(notebook)[0].is_plain_text
    assert not own_cells(download(student, tmp_path / "run.ipynb"))[1].edited_after_run

    # An edit after the last run is reported, and loading the file again does not hide it.
    write(code_box(student, EXPERIMENT), "print(2)")
    assert own_cells(download(student, tmp_path / "edited.ipynb"))[1].edited_after_run
    load(student, (tmp_path / "edited.ipynb").read_bytes())
    notebook = download(student, tmp_path / "again.ipynb")
    assert own_cells(notebook)[1].edited_after_run
    next(cell for cell in notebook.cells if cell.id == experiment.id).execution_count = 1
    assert not own_cells(notebook)[1].edited_after_run


def test_notebooks_from_elsewhere(student):
    answer, box = f"{CODING.id}_answer", code_box(student, CODING)

    def loaded(notebook, encoding="utf-8"):
        return load(student, json.dumps(notebook, ensure_ascii=False).encode(encoding))

    (released,) = (ROOT / "tests" / "format1" / "handouts").rglob(f"{SET.path.stem}.ipynb")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        old = filled(nbformat.read(released, 4), **{answer: f"# Zoë\r\nsaved_as = '{encoding}'"})
        assert "Loaded" in load(
            student, json.dumps(old, ensure_ascii=False).encode(encoding, "replace")
        )
        text_in(box).to_have_value(f"# Zoë\nsaved_as = '{encoding}'")

    # No ids or metadata, and cells of the student's own.
    bare = filled(blank_of(SET.number), **{answer: "# Exercise 1.1"})
    place = [cell.id for cell in bare.cells].index(answer)
    bare.cells[place + 1 : place + 1] = [new_code_cell("more = 2"), new_markdown_cell("A note.")]
    cells = [{"cell_type": cell.cell_type, "source": cell.source} for cell in bare.cells]
    assert "left out: 1" in loaded({"cells": cells})
    text_in(box).to_have_value("# Exercise 1.1\n\nmore = 2")

    # From `assign 1.1,2.9`, where both sets have this id; then a 2.9 alone, which has it bare.
    def cell(name, source):
        return {"cell_type": "code", "id": name, "source": source}

    listed = [
        {"id": f"01-{CODING.id}", "number": "1.1"},
        {"id": f"02-{CODING.id}", "number": "2.9"},
    ]
    mixed = [cell(f"01-{answer}", "ours = 1"), cell(f"02-{answer}", "theirs = 1")]
    assert "Loaded" in loaded({"cells": mixed, "metadata": {"condbern": {"exercises": listed}}})
    stamp = {"condbern": {"exercises": [{"id": CODING.id, "number": "2.9"}]}}
    assert "no exercise" in loaded({"cells": [cell(answer, "theirs = 1")], "metadata": stamp})

    assert "no answers" in loaded(blank_of(SET.number))
    assert "no exercise" in loaded(blank_of("02"))
    assert "later release" in loaded({"cells": mixed, "metadata": {"condbern": {"format": 99}}})
    assert "incomplete" in load(student, released.read_bytes()[:3000])
    assert "not a notebook" in load(student, b"%PDF-1.7")
    assert "it is empty" in load(student, b"")
    text_in(box).to_have_value("ours = 1")


def test_a_homework_from_two_sets_is_handed_in_as_files_or_a_zip(student, site_url, tmp_path):
    second = BOOK.exercise_set("02")
    chosen = {SET.path.stem: CODING, second.path.stem: second.exercises[0]}
    homework = ",".join(exercise.number for exercise in chosen.values())
    output_of(
        sys.executable, "-m", "course", "assign", homework, "--out", tmp_path / "set", cwd=ROOT
    )
    notebooks = [nbformat.read(path, 4) for path in (tmp_path / "set").rglob("*.ipynb")]
    (handout,) = [n for n in notebooks if n.metadata.condbern.role == "student"]
    filled(handout, **{f"{e.id}_answer": e.answer for e in chosen.values()})
    for name, exercise in chosen.items():
        student.goto(f"{site_url}exercises/{name}.html")
        said = load(student, nbformat.writes(handout).encode())
        assert f"work on {exercise.number}. " in said and "left out" not in said
        download(student, tmp_path / "class" / "ada" / f"{name}.ipynb")
    shutil.make_archive(tmp_path / "class" / "bob", "zip", tmp_path / "class" / "ada")
    full = sum(exercise.auto_points for exercise in chosen.values())
    assert marks(tmp_path, homework) == {"ada": full, "bob": full}


def test_the_preview_typesets_maths_and_nothing_else(student):
    box = written_box(student, PROOF)
    write(box, r"<b>If</b> $x^2$ costs \$5, $$\frac{a}{b}$$ $\href{page.html}{y}$ $\def\a{1}$")
    preview = box.locator(".live-preview")
    expect(preview.locator("mjx-container")).to_have_count(2)
    expect(preview.locator("code")).to_have_count(2)
    expect(preview).to_contain_text(re.compile(r"<b>If</b>.* costs \$5"))
    expect(preview.locator("a, b")).to_have_count(0)


def test_the_marker_is_shown_what_the_preview_shows(student):
    preview = """async (text) => {
        const folder = document.querySelector("meta[name=live-folder]").content;
        const { preview } = await import(`../${folder}/preview.js`);
        const shown = document.createElement("div");
        shown.append(...(await preview(text)));
        return shown.innerHTML;
    }"""
    for text in [*(text for text, *_ in FORMULAS), r"a \(x\) and \[y\] in `$z$`"]:
        text += " u<p $p$ u>p"  # A text with no formula has no preview.
        seen = pieces_of(student.evaluate(preview, text), ".live-formula")
        assert seen == pieces_of(render(text, is_plain_text=True))


def test_with_no_pyodide_it_says_what_to_do(student):
    box = code_box(student, CODING)
    begin(box)
    expect(box.get_by_role("alert")).to_contain_text("Python could not be fetched")
    expect(box.get_by_role("button", name="Check")).to_be_enabled()


def test_as_a_file_it_says_what_to_do(site, page):
    page.goto((site / SET_PAGE).as_uri())
    box = code_box(page, CODING)
    press(box, "Check")
    expect(box.get_by_role("alert")).to_contain_text("python -m http.server")
    text_in(box).not_to_be_editable()
