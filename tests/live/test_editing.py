"""The editor's keys, edits that are kept, and what an earlier release stored. No Python runs."""

import json
import re

import pytest
from playwright.sync_api import expect

from course.slicing.characters import LineReader
from tests.browsing import loopback_only
from tests.elsewhere import CHAPTER
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    OTHER,
    PROOF,
    TIMEOUT,
    code_box,
    download,
    press,
    write,
    written_box,
)
from tests.live.test_answering import open_set, photograph, text_in
from tests.site.accessibility import breaches

PASTE = """(area, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = new ClipboardEvent("paste", { clipboardData, cancelable: true });
    if (area.dispatchEvent(event)) document.execCommand("insertText", false, text);
}"""
# A result as release 0.2.1 stored it, with no record of what it rests on.
STORE_OLD_RESULT = """async ([cell, source]) => {
    const key = `condbern:${location.pathname.replace(/\\.html$/, "")}:${cell}`;
    localStorage[key] = source;
    localStorage[`${key}:results`] = "1";
    const opening = indexedDB.open("condbern", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("work", { keyPath: "key" });
    await new Promise((done) => (opening.onsuccess = done));
    const own = [{ output_type: "stream", name: "stdout", text: "printed" }];
    const item = { source, own, check: [], verdict: { state: "passed", message: "Well done." } };
    const writing = opening.result.transaction("work", "readwrite");
    writing.objectStore("work").put({ key: `${key}:results:last`, name: "last", item });
    await new Promise((done) => (writing.oncomplete = done));
}"""


@pytest.fixture
def student(page, site_url):
    return open_set(page.context, site_url)


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def test_code_that_is_indented_with_tabs_keeps_to_tabs(student):
    box = code_box(student, EXPERIMENT)
    write(box, "if a:\n\tif b:")
    student.keyboard.type("\nc")
    text_in(box).to_have_value("if a:\n\tif b:\n\t\tc")
    keys(student, "Shift+Tab")
    text_in(box).to_have_value("if a:\n\tif b:\n\tc")
    keys(student, "Control+a", "Tab")
    text_in(box).to_have_value("\tif a:\n\t\tif b:\n\t\tc")
    keys(student, "Control+z", "Control+a", "Control+/")
    text_in(box).to_have_value("# if a:\n\t# if b:\n\t# c")


def test_pasted_characters_are_repaired_or_shown(student):
    box = code_box(student, EXPERIMENT)
    area = box.locator("textarea")
    kept = "'“a”\u00a0\u200b\t' # “b”\u00a0"
    for before, pasted, after in [
        ("", "if a:\r\n\u00a0\u00a0\u2003\u202fb\u200b = \ufeff1", "if a:\n    b = 1"),
        ("", "a = 1\v+b\x85c\u2028d\u2029e", "a = 1\n+b\nc\nd\ne"),
        ("", "f(“it's #1”, ‘b’)", "f(\"it's #1\", 'b')"),
        ("if a:\n    b\n", "\tif c:\n\t\td", "    if c:\n        d"),
        ("", "f（a − 1 ≤ b, „c“, “”) # −", 'f(a - 1 <= b, "c", "") # −'),
        ("", "“““a\u00a0\n\tb”””", '"""a\u00a0\n\tb"""'),
        ("if a:\n\tb\n", "\tc", "\tc"),
        ("", f"é = {kept}\n'''\n\tx'''", f"é = {kept}\n'''\n\tx'''"),
        ("a = '''", "“b”\u00a0", "“b”\u00a0"),
    ]:
        write(box, before)
        area.evaluate(PASTE, pasted)
        text_in(box).to_have_value(before + after)
        expect(box.locator(".live-unusual")).to_be_empty()
        if "\n\t" not in f"\n{pasted}":  # Running the code leaves its tabs alone.
            reader = LineReader()
            as_run = [reader.read(line) for line in (before + pasted).splitlines()]
            assert as_run == (before + after).splitlines()
    keys(student, "Control+z")
    text_in(box).to_have_value("a = '''")

    write(box, "a\u00a0= 1")
    expect(box.locator(".live-unusual")).to_contain_text("space (U+00A0). That is repaired")
    write(box, "a\u00a0= 1\nb = a × 2\u200b")  # as from a file, which is loaded unchanged
    expect(box.locator(".live-unusual")).to_contain_text("Line 2 has the character × (U+00D7)")
    assert box.locator(".live-colours .unusual").all_text_contents() == ["\u00a0", "×", "\u200b"]
    assert box.locator(".live-colours").text_content() == area.input_value() + "\n"


def test_a_removed_photograph_comes_back_in_its_place(student, tmp_path):
    box = written_box(student, PROOF)
    colours = ("red", "green", "blue")
    box.locator("input").set_input_files([photograph(colour, (30, 20)) for colour in colours])
    expect(box.locator("img")).to_have_count(3)
    whole = download(student, tmp_path / "work.ipynb")
    for _ in range(2):
        press(box, "Remove photograph 1")
    expect(box.locator("img")).to_have_count(1)
    keys(student, "Enter", "Enter")  # The button that undoes it has the focus.
    expect(box.locator("img")).to_have_count(3)
    expect(box.get_by_role("button", name="Bring back")).to_be_hidden()
    assert download(student, tmp_path / "work.ipynb") == whole


def test_a_pass_that_release_0_2_stored_shows_and_can_be_withdrawn(student):
    helper, box = code_box(student, CODING), code_box(student, OTHER)
    write(helper, "def helper(): pass")
    student.evaluate(STORE_OLD_RESULT, [f"{OTHER.id}_answer", "helper()"])
    student.reload()
    for words in ("printed", "Passed. Well done.", "Check it again to be sure"):
        expect(box).to_contain_text(words)
    write(helper, "")
    expect(box).to_contain_text("Out of date")
    expect(box).not_to_contain_text("Passed")


def open_chapter(context, site_url):
    page = loopback_only(context)
    page.set_default_timeout(TIMEOUT)
    # Without its formulas and pictures, a chapter loads much faster.
    context.route(re.compile("pyodide|mathjax|_pictures", re.I), lambda route: route.abort())
    page.goto(f"{site_url}{CHAPTER}.html")
    return page, page.locator("div.cell:has(> .cell_input):has(> .cell_output)").first


def test_a_chapters_edit_survives_and_starts_no_python(page, site_url):
    reader, cell = open_chapter(page.context, site_url)
    press(cell, "Edit and run")
    write(cell, "mine = 1")
    expect(cell).to_contain_text("Edited by you. The output below is still the book's.")
    reader.goto(f"{site_url}chapters/bibliography.html")
    asked = []
    reader.on("request", lambda request: asked.append(request.url))
    for come_back in (reader.go_back, reader.reload):
        come_back(wait_until="networkidle")
        text_in(cell).to_have_value("mine = 1")
        expect(reader.locator(".live textarea")).to_have_count(1)
    assert [url for url in asked if re.search("worker|pyodide|book.zip", url)] == []
    assert breaches(reader) == []

    _, same_cell = open_chapter(page.context, site_url)
    write(same_cell, "mine = 2")
    text_in(cell).to_have_value("mine = 2")
    press(cell, "Restore the book's version")
    expect(same_cell).to_contain_text("The book's code.")
    press(cell, "Bring back my version")
    text_in(same_cell).to_have_value("mine = 2")
    press(cell, "Restore the book's version")
    assert reader.evaluate("Object.keys(localStorage).filter(k => k.includes('-edit:'))") == []


def test_an_edit_follows_its_cell_when_the_book_changes(page, site_url):
    reader, cell = open_chapter(page.context, site_url)
    press(cell, "Edit and run")
    original = cell.locator("textarea").input_value()
    write(cell, "mine = '<b>'")
    (stored,) = reader.evaluate("Object.values(localStorage).filter(v => v.includes('mine'))")
    assert json.loads(stored).keys() == {"format", "heading", "original", "source"}

    def serve_with(change):
        def answer(route):
            response = route.fetch()
            route.fulfill(response=response, body=change(response.text()))

        reader.unroute(f"**/{CHAPTER}.html")
        reader.route(f"**/{CHAPTER}.html", answer)
        reader.reload()

    new_cell = '<div class="cell"><div class="cell_input"><pre>new = 1</pre></div></div>'
    serve_with(lambda html: html.replace('<div class="cell ', f'{new_cell}<div class="cell ', 1))
    text_in(cell).to_have_value("mine = '<b>'")
    assert cell.locator("textarea").text_content() == original

    serve_with(lambda html: html.replace("</pre>", "changed</pre>"))
    orphan = reader.get_by_role("group", name="An earlier edit")
    expect(orphan.locator("pre")).to_have_text("mine = '<b>'")
    expect(reader.locator(".live textarea")).to_have_count(0)
    press(orphan, "Discard my version")
    assert reader.evaluate("Object.keys(localStorage).filter(k => k.includes('-edit:'))") == []
