"""Compare a first check in the page with the same in JupyterLite, in CPU time of all of Chromium.

It also measures the bytes of a first and a second visit, and the tab's memory in a runaway loop.
It needs PYODIDE_DIR, and builds the site unless CONDBERN_SITE names one that was built with it.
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
RUNAWAY = """\
import matplotlib.pyplot, pandas
y, x, kept = [], np.ones(1000), 0
while kept < 1:
    y.extend(x)"""
# The values of Cache-Control that `make serve` and GitHub Pages send.
CACHING = ("no-cache", "max-age=600")
SAMPLING_SECONDS = 0.05
RELEASE_SECONDS = 20  # for the old worker to end, and the new one to start
GIVE_UP_MEGABYTES = 2000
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
    if not os.environ.get("PYODIDE_DIR"):
        raise SystemExit("The benchmark `page` needs PYODIDE_DIR: see docs/in-page.md.")
    site = Path(os.environ.get("CONDBERN_SITE") or build_site())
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
        yield from memory_rows(box)
    for caching in CACHING:
        yield from visit_rows(site, caching)
    with open_page(site) as (page, sent):
        lite = cpu_seconds(lambda: check_in_lite(page))
        yield Row("JupyterLite: first verdict and its plot", lite, "CPU s")
        yield Row("JupyterLite: fetched for that", megabytes(sent), "MB")
    yield Row("in the page, against JupyterLite", first / lite, "x", at_most=1 / 3)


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


def memory_rows(box: Locator) -> Iterator[Row]:
    """Yield the tab's memory during a runaway loop, with every package loaded, and afterwards."""
    check(box, WRONG)
    box.locator("textarea").fill(RUNAWAY)
    box.locator(".live-main").click()
    peak = 0.0
    while not box.locator(".live-verdict", has_text="MemoryError").count():
        peak = max(peak, tab_megabytes())
        if peak > GIVE_UP_MEGABYTES or box.locator("[data-state=error]").count():
            break
        time.sleep(SAMPLING_SECONDS)
    box.locator(".live-verdict", has_text="MemoryError").wait_for(timeout=1000)
    yield Row("the tab's resident memory, at most, in a runaway loop", peak, "MB", at_most=1000)
    time.sleep(RELEASE_SECONDS)
    # An answer can take about 200 MB, so at least that much should come back.
    yield Row("given back afterwards", peak - tab_megabytes(), "MB", at_least=200)


def tab_megabytes() -> float:
    """Return the resident memory of Chromium's largest renderer, which holds the worker too."""
    sizes = [0]
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            if "--type=renderer" in " ".join(process.cmdline()):
                sizes.append(process.memory_info().rss)
    return max(sizes) / 1e6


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
