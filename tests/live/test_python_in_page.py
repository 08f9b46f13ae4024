"""Checking, stopping and handing in, with Pyodide. It is slow to start, so tests share a page."""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.browsing import loopback_only
from tests.elsewhere import CHAPTER, PAGES, long_run
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    OTHER,
    SET,
    SET_PAGE,
    TIMEOUT,
    begin,
    code_box,
    download,
    marks,
    press,
    run,
    verdict,
    write,
    written_box,
)
from tests.site.accessibility import breaches
from tests.support import unavailable

WRONG_LAW = """\
from condbern.teaching import check_pmf
check_pmf(np.random.default_rng(1).integers(0, 2, 5000), {0: 0.2, 1: 0.8})"""
PLOT = 'import matplotlib.pyplot as plt\nprint("before")\nplt.plot([1, 2])\nplt.show()\n6 * 7'
DEEP_RECURSION = """\
from functools import cache, lru_cache
@lru_cache
def f(n): return f(n - 1) + 1 if n else 0
@cache
def g(n, step): return g(n - 1, step=step) + step if n else 0
for i in range(2000): print(f"\\rround {i}", end="")
print(f"\\n{f(1000)} {g(1000, 1)}")"""
SLIDER = """\
def draw(slope):
    plt.plot([0, slope])
    plt.ylim(0, 3)
from condbern.teaching import Slider
explore(draw, alt="A line.", slope=Slider([n / 10 for n in range(1, 30)] + [3], play=True))"""
WATCH_FRAMES = """box => {
    window.seen = { words: new Set(), places: new Set() };
    const image = box.querySelector(".explore img");
    new MutationObserver(() => {
        seen.words.add(box.querySelector(".live-status").textContent);
        seen.places.add(image.getBoundingClientRect().top - box.getBoundingClientRect().top);
    }).observe(box, { subtree: true, childList: true, attributes: true });
}"""


@pytest.fixture(scope="module")
def student(browser, site_url):
    if not os.environ.get("PYODIDE_DIR"):
        unavailable("this test needs PYODIDE_DIR: see docs/publishing.md")
    with browser.new_context(viewport={"width": 375, "height": 800}) as context:
        page = loopback_only(context)
        page.set_default_timeout(TIMEOUT)
        page.goto(site_url + SET_PAGE)
        box = code_box(page, CODING)
        held = []  # The progress bar stays until this file has come.
        page.route("**/scipy-*", lambda route: held.append(route), times=1)
        with page.expect_request("**/scipy-*"):
            write(box, "typing = 1")
        expect(box.get_by_role("progressbar")).to_be_visible(timeout=TIMEOUT)
        expect(box).to_contain_text(" MB")
        held[0].continue_()
        yield page
        assert page.blocked == []


def test_verdicts(student):
    box = code_box(student, CODING)
    assert run(box, CODING.starter)[0] == "failed"
    state, words = run(box, "def share(x):\n    return 1 / x\n\nshare(0)")
    assert state == "error" and "ZeroDivisionError" in words
    press(box, "Go to line 2")
    selected = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert box.locator("textarea").evaluate(selected) == "return 1 / x"
    write(box, CODING.answer)
    expect(box.get_by_text("changed since this run")).to_be_visible()
    student.keyboard.press("Shift+Enter")
    assert verdict(box)[0] == "passed"


def test_timeit_finds_the_students_function(student):
    code = 'import timeit\nf = int\ntimeit.timeit("f()", "from __main__ import f", number=1)'
    assert run(code_box(student, EXPERIMENT), code)[0] == "ran"


def test_a_failure_has_its_plot_and_the_page_stays_accessible(student):
    box = code_box(student, OTHER)
    assert run(box, WRONG_LAW)[0] == "failed"
    assert box.locator(".live-verdict + * img").evaluate("image => image.naturalWidth") >= 1200
    write(written_box(student, EXPERIMENT), "So $x^2$.")
    student.locator(".live-preview mjx-container").wait_for()
    assert student.evaluate("document.documentElement.scrollWidth") <= 375
    assert breaches(student) == []


def test_what_is_downloaded_is_graded(student, tmp_path):
    write(code_box(student, CODING), CODING.answer)
    write(code_box(student, OTHER), OTHER.starter)
    assert run(code_box(student, EXPERIMENT), PLOT)[0] == "ran"
    cells = {cell.id: cell for cell in download(student, tmp_path / "class" / "ada.ipynb").cells}
    before, plot, after = cells[f"{EXPERIMENT.id}_answer"].outputs
    assert (before.text, after.text) == ("before\n", "42\n")
    assert 400 < plot.metadata["image/png"]["width"] < 700
    assert marks(tmp_path, SET.number) == {"ada": CODING.auto_points}
    pages = (tmp_path / "marks").rglob("*.html")
    assert any(plot.data["image/png"] in page.read_text(encoding="utf-8") for page in pages)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("np.bincount(rng.integers(0, 3, 10))", "np.bincount(x.astype(int))"),
        ("np.repeat([1, 2], rng.integers(0, 3, 2))", ".astype(int)"),
        ("np.random.randint(2**40)", "dtype=np.int64"),
        ("np.random.poisson(1e10)", "rng.poisson(lam)"),
        ("np.random.hypergeometric(10**10, 10**10, 5)", "methods of a generator"),
        ("np.arange(3) * 10**10", "dtype=np.int64"),
        ("np.zeros((10**5, 10**5))", "in batches"),
        ("np.ones(10**8)", "more memory than this page allows"),
        ("input('n? ')", "input(), is not available"),
        ("import sys; sys.stdin.buffer.readline()", "input(), is not available"),
        ("open(0, closefd=False).read()", "keyboard is not available"),
        ("breakpoint()", "breakpoint(), is not available"),
        ("import getpass; getpass.getpass()", "getpass() is not available"),
    ],
)
def test_what_a_browser_cannot_do_is_explained(student, code, words):
    state, message = run(code_box(student, EXPERIMENT), f"rng = np.random.default_rng()\n{code}")
    assert state == "error" and words in message, message


def test_a_carriage_return_overwrites_and_a_cached_function_recurses_deeply(student):
    box = code_box(student, EXPERIMENT)
    assert run(box, DEEP_RECURSION)[0] == "ran"
    assert box.locator(".cell_output pre").all_text_contents() == ["round 1999\n1000 1000\n"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("y = []\nwhile True: y.append(np.ones(10**5))", "more memory than this page allows"),
        ("import sys; sys.setrecursionlimit(10**9)\nf = lambda: f()\nf()", "its base case"),
        ("def f(n): return sum(map(f, [n + 1]))\nf(0)", "Python has been restarted"),
    ],
)
def test_a_runaway_is_explained_and_its_worker_is_replaced(student, code, words):
    box = code_box(student, EXPERIMENT)
    assert run(box, "np.ones(15 * 10**6).size")[0] == "ran"  # So little memory is left to take.
    (worker,) = student.workers
    with student.expect_worker():
        state, message = run(box, code)
    assert state == "error" and words in message, message
    assert run(box, "1")[0] == "ran" and worker not in student.workers


def start_loop(page, loop):
    box = code_box(page, CODING)
    begin(box, f"print('begun')\n{loop}")
    box.locator(".cell_output", has_text="begun").wait_for()
    return box


def test_stop_interrupts_python_and_keeps_the_worker(student):
    """This fails if Pyodide stops accepting the plain object of interrupts.js as its buffer."""
    box = start_loop(student, "import sys; sys.same_worker = True\nwhile True: pass")
    # Stretch the page's timers, or on a busy machine it might end the worker before the interrupt.
    student.evaluate("""() => {
        window.usualTimeout = window.setTimeout;
        window.setTimeout = (action, delay) => usualTimeout(action, 50 * delay);
    }""")
    press(box, "Stop")
    student.evaluate("() => { window.setTimeout = window.usualTimeout; }")
    state, words = verdict(box)
    assert state == "stopped" and "Line 3 of your code" in words, words
    assert run(code_box(student, EXPERIMENT), "import sys; sys.same_worker")[0] == "ran"


def test_stop_ends_the_worker_in_compiled_code_and_cancels_a_waiting_run(student):
    box = start_loop(student, "sum(range(2**31 - 1, -(2**62), -1))")
    queued = code_box(student, EXPERIMENT)
    begin(queued, "print(1234 + 1)")
    expect(queued).to_contain_text("Waiting")
    press(queued, "Stop")
    assert verdict(queued)[0] in {"stopped", "stale"}  # The box keeps any older result.
    press(box, "Stop")
    state, words = verdict(box)
    assert state == "stopped" and "will restart" in words
    assert run(box, CODING.answer)[0] == "passed"
    assert "1235" not in queued.inner_text()


def test_a_chapters_slider_is_drawn_live_and_restored(pyodide_dir, site_url, page):
    page.set_default_timeout(TIMEOUT)
    page.goto(f"{site_url}{CHAPTER}.html")
    cell = page.locator("div.cell", has=page.locator("figure .explore")).first
    image, box = cell.locator("img:visible"), cell.locator(".live")
    books = image.get_attribute("src")
    press(cell, "Edit and run")
    assert run(box, SLIDER)[0] == "ran"
    first = image.get_attribute("src")
    cell.get_by_role("slider").press("End")
    expect(image).to_have_attribute("alt", "A line. Shown for slope = 3.", timeout=TIMEOUT)
    assert len({books, first, image.get_attribute("src")}) == 3
    expect(cell.locator("figcaption")).to_be_visible()

    # Play draws frame after frame. Nothing may appear above the figure, or move it.
    box.evaluate(WATCH_FRAMES)
    press(cell, "Play: slope")
    expect(image).to_have_attribute("alt", re.compile(r"slope = 0\.[2-9]"), timeout=TIMEOUT)
    press(box, "Stop")
    expect(cell.get_by_role("button", name="Play: slope")).to_be_visible()
    expect(box.get_by_role("button", name="Stop")).to_be_disabled()
    assert int(cell.get_by_role("slider").input_value()) < 29
    assert page.evaluate("[[...seen.words], seen.places.size]") == [[""], 1]

    later = cell.locator("xpath=following::div[starts-with(@class, 'cell ')]").first
    press(later, "Edit and run")
    assert run(later.locator(".live"), "slope = 1")[0] == "ran"
    press(cell, "Restore the book's version")
    assert image.get_attribute("src") == books
    expect(cell.get_by_role("button", name="Edit and run")).to_be_focused()
    expect(later).to_contain_text("Out of date. This depends on the code of cell")
    expect(later).not_to_contain_text("Done")
    press(cell, "Bring back my version")
    expect(later).to_contain_text("Done")

    # A chapter's page is large, so its Python has less memory than an exercise's.
    state, words = run(later.locator(".live"), "x = bytes(250 * 10**6)")
    assert state == "error" and "more memory than this page allows" in words


@long_run
@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("chapters/")])
def test_every_cell_of_a_chapter(pyodide_dir, site_url, page, name):
    page.goto(f"{site_url}{name}.html")
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    for cell in page.locator("div.cell", has=page.locator(".live-offer")).all():
        figures = cell.locator("img").count()
        press(cell, "Edit and run")
        state, words = run(cell.locator(".live"))
        assert state == "ran" and cell.locator(".live img").count() >= figures, words
