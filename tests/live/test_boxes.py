"""Run, Restart Python and results that are out of date, with Pyodide. Tests share a page."""

import os

import pytest
from playwright.sync_api import expect

from tests.browsing import loopback_only
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    OTHER,
    SET_PAGE,
    TIMEOUT,
    code_box,
    download,
    press,
    run,
    try_out,
    verdict,
    write,
)
from tests.site.accessibility import breaches
from tests.support import unavailable

HELPER = "def helper():\n    return 1"
# A right answer to OTHER that needs the helper, which is in an earlier exercise's box.
WITH_HELPER = f"{OTHER.answer}\n\nassert helper() == 1"


@pytest.fixture(scope="module")
def student(browser, site_url):
    if not os.environ.get("PYODIDE_DIR"):
        unavailable("this test needs PYODIDE_DIR: see docs/publishing.md")
    with browser.new_context(viewport={"width": 390, "height": 800}) as context:
        page = loopback_only(context)
        page.set_default_timeout(TIMEOUT)
        page.goto(site_url + SET_PAGE)
        expect(page.get_by_role("button", name="Restart Python")).to_have_count(0)
        yield page
        assert page.blocked == []


def shows_a_pass(box):
    expect(box.locator(".live-verdict")).to_contain_text("Passed.")
    expect(box).not_to_contain_text("Out of date")


def has_withdrawn_its_pass(box, because):
    expect(box.get_by_role("status").filter(has_text="Out of date")).to_contain_text(because)
    assert "Passed" not in box.text_content()


def downloaded_verdict(page, exercise, folder):
    cells = {cell.id: cell for cell in download(page, folder / "work.ipynb").cells}
    return cells[f"{exercise.id}_check"].outputs


def test_run_shows_a_call_and_leaves_the_verdict_alone(student, tmp_path):
    box = code_box(student, CODING)
    expect(box.get_by_label("Call to try")).to_have_value(CODING.first_call)
    write(box, f"{CODING.answer}\nprint('defined')")
    assert try_out(box, "int(rng.integers(7, 8)) * 6") == ("ran", "defined\n42")
    expect(box.locator(".live-verdict")).to_be_empty()

    box.locator("textarea").press("Shift+Enter")
    assert verdict(box)[0] == "passed"
    expect(box.locator(".live-trial")).to_have_count(0)
    passed = downloaded_verdict(student, CODING, tmp_path)
    assert try_out(box, "1 / 0")[0] == "error"
    shows_a_pass(box)
    assert downloaded_verdict(student, CODING, tmp_path) == passed != []
    assert "1 / 0" not in (tmp_path / "work.ipynb").read_text(encoding="utf-8")
    assert student.evaluate("document.documentElement.scrollWidth") <= 390
    assert breaches(student) == []

    box.get_by_label("Call to try").fill("'by' + ' keyboard'")
    expect(box.locator(".live-trial")).to_contain_text("Out of date. The call has changed")
    expect(box.locator(".live-verdict")).to_contain_text("Passed.")
    box.locator("textarea").press("Control+Enter")
    expect(box.locator(".live-trial")).to_contain_text("by keyboard")
    experiment = code_box(student, EXPERIMENT)
    expect(experiment.get_by_role("button", name="Run", exact=True)).to_have_count(1)
    expect(experiment.get_by_label("Call to try")).to_have_count(0)


def test_a_pass_is_withdrawn_everywhere_and_comes_back(student, site_url, tmp_path):
    first, box = code_box(student, CODING), code_box(student, OTHER)
    write(first, HELPER)
    assert run(box, WITH_HELPER)[0] == "passed"
    write(code_box(student, EXPERIMENT), "unrelated = 1")
    shows_a_pass(box)
    tab = loopback_only(student.context)
    tab.goto(site_url + SET_PAGE)
    shows_a_pass(code_box(tab, OTHER))

    press(first, "Reset")
    for page in (student, tab):
        has_withdrawn_its_pass(code_box(page, OTHER), CODING.name.lower())
    tab.reload()
    has_withdrawn_its_pass(code_box(tab, OTHER), CODING.name.lower())
    assert downloaded_verdict(tab, OTHER, tmp_path) == []
    write(first, HELPER)
    shows_a_pass(code_box(tab, OTHER))

    box.locator("textarea").press("x")
    has_withdrawn_its_pass(box, "changed since this run")
    box.locator("textarea").press("Control+z")
    shows_a_pass(box)

    def update_the_check(route):
        handout = route.fetch().json()
        (check,) = [cell for cell in handout["cells"] if cell["id"] == f"{OTHER.id}_check"]
        check["source"] = "".join(check["source"]) + "\nassert False"
        route.fulfill(json=handout)

    tab.route("**/*.ipynb*", update_the_check)
    tab.reload()
    has_withdrawn_its_pass(code_box(tab, OTHER), "check has been updated")
    tab.close()


def test_restart_undoes_a_change_to_a_module_and_keeps_the_work(student):
    checked, box = code_box(student, CODING), code_box(student, EXPERIMENT)
    assert run(checked, CODING.answer)[0] == "passed"
    run(box, "import textwrap\ntextwrap.shorten = 'Draws'")
    corrected = "import textwrap\ntextwrap.shorten('Draws', 20)"
    assert run(box, corrected)[0] == "error"
    press(box, "Restart Python and try again")
    expect(box.locator(".live-verdict")).to_have_attribute("data-state", "ran", timeout=TIMEOUT)
    verdict(box)
    press(checked, "Restart Python")
    expect(checked).to_contain_text("Python has been restarted")
    expect(box.locator("textarea")).to_have_value(corrected)
    shows_a_pass(checked)
