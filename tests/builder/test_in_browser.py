"""A reader's paths through JupyterLite and to a downloaded notebook, in a real browser."""

import csv
import json
import re
import sys

import nbformat
from playwright.sync_api import expect

from course.book.homework import choose
from course.book.sets import find_set, read_set
from course.book.settings import site_address
from course.grading.handout import Handout
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from course.notebooks.solutions import NOTE_ID
from tests.elsewhere import CHAPTER, output_of
from tests.live.in_page import SET_PAGE, TIMEOUT
from tests.support import BOOK, ROOT

# Storage is slow to confirm each save. Meanwhile the student types, and the first time also saves.
OVERLAP_SAVES = """() => {
  const { context } = jupyterapp.shell.currentWidget;
  const { contents } = jupyterapp.serviceManager;
  const store = contents.save.bind(contents);
  let count = 0;
  contents.save = async (...parts) => {
    const stored = await store(...parts);
    if (++count > 2) return stored;
    context.model.sharedModel.cells.at(-1).setSource(`typed during save ${count}`);
    if (count === 1) context.save().then(() => (window.saved = true));
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return stored;
  };
  context.save();
}"""


def menu(page, name, item):
    page.get_by_role("menuitem", name=name, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def wait_until_idle(page):
    # The indicator also reads "idle" before there is a kernel, and a run made then is dropped.
    kernel = page.locator(".jp-Toolbar-kernelName", has_text="Python")
    kernel.wait_for(state="attached", timeout=TIMEOUT)
    idle = page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")
    idle.wait_for(state="attached", timeout=TIMEOUT)


def launch(page, address):
    page.set_default_timeout(TIMEOUT / 3)
    page.goto(address)
    page.get_by_role("link", name="Run in your browser").click()
    page.locator(".jp-CodeCell").first.wait_for()


def move_first_slider(page):
    """Click the end of its track, and return the picture's description before and after."""
    picture = page.locator(".widget-html img").first
    picture.wait_for(timeout=TIMEOUT)
    source, before = picture.get_attribute("src"), picture.get_attribute("alt")
    track = page.locator(".noUi-base").first
    track.click(position={"x": track.bounding_box()["width"] - 3, "y": 2})
    expect(picture).not_to_have_attribute("src", source, timeout=TIMEOUT)
    return before, picture.get_attribute("alt")


def downloaded_cells(page, site_url, name):
    page.goto(f"{site_url}{name}.html")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download notebook").click()
    assert download.value.suggested_filename == f"{name.partition('/')[2]}.ipynb"
    return nbformat.read(download.value.path(), 4).cells


def test_run_a_chapter_and_move_a_slider(pyodide_dir, site_url, page):
    launch(page, f"{site_url}{CHAPTER}.html")
    wait_until_idle(page)
    menu(page, "Run", "Run All Cells")
    page.locator(".jp-CodeCell").last.locator(".jp-OutputArea img").wait_for(timeout=TIMEOUT)
    assert not page.locator(".jp-OutputArea").filter(has_text="Traceback").all_inner_texts()
    assert not page.locator("[data-mime-type$=stderr]").all_inner_texts()  # as on the font cache

    before, after = move_first_slider(page)
    assert before.endswith("proposals m = 2000.") and after != before
    page.get_by_role("link", name=BOOK.outline.labels["alg-normal-tail"].name).last.click()
    expect(page.locator("blockquote", has_text="(The normal tail)")).to_be_in_viewport()

    with page.context.expect_page() as opened:  # JupyterLite opens each notebook in a new tab
        page.get_by_role("link", name="(Exercise 1.1)").last.click()
    expect(opened.value.get_by_role("heading", name="Exercise 1.1:")).to_be_in_viewport(
        timeout=TIMEOUT
    )
    expect(opened.value).to_have_title(re.compile("^Exercises: "))
    opened.value.close()

    menu(page, "File", "Save Notebook")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    page.reload()  # which ends the kernel
    expect(page.get_by_role("img", name=after)).to_be_visible(timeout=TIMEOUT)
    expect(page.get_by_text("This is a saved picture").first).to_be_visible()
    expect(page.get_by_text("model not found").filter(visible=True)).to_have_count(0)
    assert page.blocked == []


def test_after_a_reload_no_widget_loads_for_ever_and_no_icon_is_missing(
    pyodide_dir, site_url, page
):
    missing = []
    page.on("console", lambda said: "404" in said.text and missing.append(said.location["url"]))
    page.set_default_timeout(TIMEOUT)
    page.goto(f"{site_url}lite/notebooks/index.html?path={SET_PAGE.replace('.html', '.ipynb')}")
    wait_until_idle(page)
    page.locator(".jp-CodeCell .cm-content", has_text="YOUR CODE HERE").first.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("import ipywidgets; ipywidgets.IntSlider()")
    page.keyboard.press("Shift+Enter")
    page.locator(".noUi-base").wait_for()
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")  # autosave
    page.reload()
    dead_widget = page.get_by_text(re.compile("model not found|Loading widget"))
    dead_widget.wait_for(state="attached")
    expect(dead_widget).to_be_hidden()
    advice = dead_widget.evaluate("widget => getComputedStyle(widget, '::after').content")
    assert "run the cells above" in advice
    assert [address for address in missing if "favicon" in address] == []


def test_saves_that_overlap_neither_conflict_nor_lose_an_edit(site_url, page):
    page.set_default_timeout(TIMEOUT)
    page.context.route("**/pyodide/**", lambda route: route.abort())  # Saving needs no kernel.
    page.goto(f"{site_url}lite/notebooks/index.html?path={SET_PAGE.replace('.html', '.ipynb')}")
    page.get_by_text("To hand in").wait_for()
    page.evaluate(OVERLAP_SAVES)
    page.wait_for_function("window.saved || document.body.innerText.includes('File Changed')")
    expect(page.get_by_text("File Changed")).to_have_count(0)
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")  # autosave
    stored = page.evaluate(
        "path => jupyterapp.serviceManager.contents.get(path, {content: true})",
        SET_PAGE.replace(".html", ".ipynb"),
    )
    assert "".join(stored["content"]["cells"][-1]["source"]) == "typed during save 2"


def test_solve_an_exercise_and_hand_it_in(pyodide_dir, site_url, page, tmp_path):
    exercise_set = read_set(find_set("01"))
    exercise = exercise_set.exercises[0]
    page.set_viewport_size({"width": 375, "height": 800})
    launch(page, f"{site_url}exercises/{exercise_set.path.stem}.html")
    expect(page.get_by_text("To hand in")).to_be_visible()
    expect(page.get_by_text("condbern-*-any.whl").first).to_be_hidden()
    expect(page.get_by_role("link", name="this set's page on the book's site")).to_be_visible()
    answer = page.locator(".jp-CodeCell .cm-content", has_text="YOUR CODE HERE").first
    answer.click()
    assert answer.bounding_box()["width"] > 250
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(f"{exercise.answer}  # mine")
    with page.expect_download() as download:  # with no saving first
        page.get_by_role("button", name="Download").click()
    download.value.save_as(tmp_path / "class" / "ada.ipynb")
    grade = ["grade", "01", tmp_path / "class", "--out", tmp_path / "marks", "--allow-unisolated"]
    output_of(sys.executable, "-m", "course", *grade, cwd=ROOT)
    with (tmp_path / "marks" / "grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["total"]) == exercise.auto_points
    page.reload()
    page.get_by_text("# mine").wait_for()
    assert page.blocked == []


def test_a_downloaded_notebook_knows_where_the_site_is(site_url, page):
    text = "".join(cell.source for cell in downloaded_cells(page, site_url, CHAPTER))
    address = site_address() or site_url
    assert f'book = "{address}"' in text
    assert f"]({address}exercises/{CHAPTER.partition('/')[2]}.html" in text
    assert ".html#ex-01-binomial-given)" in text and ".html#primer-laws)" in text
    assert ".ipynb" not in text and "cell-id" not in text


def test_a_downloaded_statement_keeps_its_links_and_is_not_taken_for_an_answer(site_url, page):
    exercise_set = BOOK.exercise_set("01")
    cells = downloaded_cells(page, site_url, f"exercises/{exercise_set.path.stem}")
    assert any("](http" in cell.source for cell in cells if "_hint-" in cell.id)
    (note,) = [cell.source for cell in cells if cell.id == NOTE_ID]
    assert f"exercises/{exercise_set.path.stem}.html)" in note
    work = StudentNotebook(
        read_notebook(json.dumps({"cells": cells}).encode()), Handout(choose(BOOK, "01"))
    )
    assert not any(map(work.own_cells, exercise_set.exercises))


def test_a_page_opened_as_a_file_says_why_it_cannot_run(site, page):
    page.goto((site / f"{CHAPTER}.html").as_uri())
    button = page.get_by_role("link", name="Run in your browser")
    expect(button).to_be_disabled()
    expect(button).to_have_accessible_description(re.compile("opened as a file"))
    button.focus()
    expect(page.get_by_text("opened as a file")).to_be_visible()
