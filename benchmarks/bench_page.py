"""Compare a first check in the page with the same in JupyterLite, in CPU time of all of Chromium.

It also measures the bytes of a first and a second visit. It needs PYODIDE_DIR, and builds the site
unless CONDBERN_SITE names one that was built with it.
"""

import contextlib
import functools
import math
import os
import shutil
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.harness import Row
from course.builder.build import build_site
from course.builder.server import Handler, Server
from course.project import LOOPBACK

PAGE = "exercises/01-conditional-rejection.html"
RIGHT = """\
def binomial_given(trials, p, least, n, rng):
    y = np.empty(0, dtype=int)
    while len(y) < n:
        x = rng.binomial(trials, p, n)
        y = np.concatenate([y, x[x >= least]])
    return y[:n]"""
WRONG = RIGHT.replace(">=", ">")
PYTHON_LOOP = "print('begun')\nwhile True:\n    pass"
COMPILED_LOOP = "print('begun')\nsum(range(2**62))"
# The values of Cache-Control that `make serve` and GitHub Pages send.
CACHING = ("no-cache", "max-age=600")
REPEATS = 5
TIMEOUT_MILLISECONDS = 900_000
# A new browser is still busy for a moment after its page has loaded.
SETTLING_SECONDS = 2
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
]
# This script presses Stop, and returns the seconds until the verdict is shown.
TIME_STOP = """box => new Promise(done => {
    const start = performance.now();
    new MutationObserver(() => done((performance.now() - start) / 1000))
        .observe(box.querySelector(".live-verdict"), {childList: true});
    box.querySelector(".live-stop").click();
})"""
NOTE_VERDICT = """box => new MutationObserver(() => {
    if (box.querySelector("[data-state=passed]")) window.firstVerdictAt ??= Date.now() / 1000;
}).observe(box, {subtree: true, attributes: true})"""


class Sent(NamedTuple):
    """A file that the server sent."""

    size: int
    time: float


def run() -> Iterator[Row]:
    site = site_with_pyodide()
    with open_page(site) as (page, sent):
        box = page.locator(".live-code").first
        first = cpu_seconds(lambda: check(box, WRONG))
        yield Row("in the page: first verdict and its plot", first, "CPU s")
        yield Row("in the page: fetched for that", megabytes(sent), "MB")
        for what, code in {"passes": RIGHT, "fails, with its plot": WRONG}.items():
            times = [cpu_seconds(functools.partial(check, box, code)) for _ in range(REPEATS)]
            label = f"a later check that {what} (median of {REPEATS})"
            yield Row(label, statistics.median(times), "CPU s", at_most=1)
        for what, code in {"Python": PYTHON_LOOP, "compiled code": COMPILED_LOOP}.items():
            box.locator("textarea").fill(code)
            box.locator(".live-main").click()
            box.locator(".cell_output", has_text="begun").wait_for()
            yield Row(f"Stop, in a loop in {what}", box.evaluate(TIME_STOP), "s", at_most=1)
    for caching in CACHING:
        yield from visit_rows(site, caching)
    with open_page(site) as (page, sent):
        lite = cpu_seconds(lambda: check_in_lite(page))
        yield Row("JupyterLite: first verdict and its plot", lite, "CPU s")
        yield Row("JupyterLite: fetched for that", megabytes(sent), "MB")
    yield Row("in the page, against JupyterLite", first / lite, "x", at_most=1 / 3)


def site_with_pyodide() -> Path:
    """Return the folder of a built site that holds its own copy of Pyodide."""
    if not os.environ.get("PYODIDE_DIR"):
        raise SystemExit("This benchmark needs PYODIDE_DIR: see docs/in-page.md.")
    return Path(os.environ.get("CONDBERN_SITE") or build_site())


def visit_rows(site: Path, caching: str) -> Iterator[Row]:
    """Yield the cost of a first verdict, and of a second visit, with this Cache-Control header."""
    with open_page(site, caching) as (page, sent):
        box = page.locator(".live-code").first
        box.evaluate(NOTE_VERDICT)
        seconds = cpu_seconds(lambda: check(box, RIGHT))
        check(box, WRONG)
        size = megabytes(sent, before=page.evaluate("window.firstVerdictAt"))
        yield Row(f"{caching}: first verdict", seconds, "CPU s")
        yield Row(f"{caching}: fetched before it", size, "MB", at_most=36)
        address = page.url
        page.goto("about:blank")
        sent.clear()
        page.goto(address, wait_until="networkidle")
        check(box, WRONG)
        label = f"{caching}: fetched by a second visit, with a plot"
        yield Row(label, megabytes(sent), "MB", at_most=1)


def megabytes(sent: list[Sent], before: float = math.inf) -> float:
    """Return the size of the files that were sent before a time."""
    return sum(file.size for file in sent if file.time < before) / 1e6


def check(box: Locator, code: str) -> None:
    """Check RIGHT or WRONG in the page, and wait for the verdict and any plot."""
    box.locator("textarea").fill(code)
    box.locator(".live-main").click()
    box.locator(".live-verdict:not(:empty)").wait_for()
    box.locator(".live-main[aria-disabled=false]").wait_for()
    expected = "img" if code == WRONG else "[data-state=passed]"
    if box.locator(expected).count() == 0:
        raise RuntimeError(f"not the verdict that was to be timed:\n{box.inner_text()}")


def check_in_lite(page: Page) -> None:
    """Open the set in JupyterLite, check WRONG, and wait for the plot."""
    page.locator(".launch-lite").click()
    page.locator(".jp-CodeCell .cm-content", has_text="def binomial_given").first.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(WRONG)
    page.locator(".jp-Toolbar-kernelName", has_text="Python").wait_for(state="attached")
    page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for(state="attached")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    page.locator(".jp-OutputArea img").first.wait_for(state="attached")


@contextlib.contextmanager
def open_page(site: Path, caching: str = CACHING[0]) -> Iterator[tuple[Page, list[Sent]]]:
    """Open the set's page in a new browser. Yield it, and the files that are sent later."""
    sent: list[Sent] = []

    class CountingHandler(Handler):
        def send_header(self, keyword: str, value: str) -> None:
            if keyword == "Content-Length":
                sent.append(Sent(int(value), time.time()))
            super().send_header(keyword, caching if keyword == "Cache-Control" else value)

    program = shutil.which("chromium") or shutil.which("google-chrome")
    handler = functools.partial(CountingHandler, directory=str(site))
    with Server((LOOPBACK, 0), handler) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = playwright.chromium.launch(executable_path=program, args=OFFLINE).new_page()
            page.set_default_timeout(TIMEOUT_MILLISECONDS)
            page.goto(f"http://{LOOPBACK}:{server.server_port}/{PAGE}", wait_until="networkidle")
            time.sleep(SETTLING_SECONDS)
            sent.clear()
            yield page, sent
        finally:
            server.shutdown()


def cpu_seconds(task: Callable[[], object]) -> float:
    """Return the CPU time that the browser uses during a task."""
    start = browser_cpu_seconds()
    task()
    return browser_cpu_seconds() - start


def browser_cpu_seconds() -> float:
    """Return the CPU time of all of Chromium's processes so far, with those that have ended."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        if "chrom" in process.name():
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total
