"""Measure a tab's memory when the reader's code fills it, in a set and in the heaviest chapters.

The figures are resident memory, and include what the tab shares with the browser's other processes.
Like the benchmark `page`, this needs PYODIDE_DIR.
"""

import functools
import json
import threading
import time
from collections.abc import Iterator

from benchmarks.bench_page import PAGE, RIGHT, SETTLING_SECONDS, WRONG, site_with_pyodide
from benchmarks.harness import Row
from benchmarks.plain_tab import Tab, plain_tab
from course.builder.server import Handler, Server
from course.project import LOOPBACK

CHAPTERS = ("08", "12")
RUNAWAY = """\
import matplotlib.pyplot, pandas
y, x, kept = [], np.ones(1000), 0
while kept < 1:
    y.extend(x)"""
EARLIER_ANSWERS = [WRONG, RIGHT] * 6
RELEASE_SECONDS = 20  # for the old worker to end, and the new one to start


def run() -> Iterator[Row]:
    site = site_with_pyodide()
    with Server((LOOPBACK, 0), functools.partial(Handler, directory=str(site))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://{LOOPBACK}:{server.server_port}"
        try:
            with plain_tab() as tab:
                check_some_answers(tab, f"{address}/{PAGE}")
                yield from runaway_rows(tab, "set 01")
            for number in CHAPTERS:
                (page,) = site.glob(f"chapters/{number}-*.html")
                with plain_tab() as tab:
                    run_last_cell(tab, f"{address}/chapters/{page.name}")
                    yield from runaway_rows(tab, f"chapter {number}")
        finally:
            server.shutdown()


def check_some_answers(tab: Tab, address: str) -> None:
    """Open a set, and check a few answers in its first box."""
    tab.open(address)
    tab.evaluate("window.box = document.querySelector('.live-code'); undefined")
    tab.evaluate("box.querySelector('textarea').focus()")
    time.sleep(SETTLING_SECONDS)
    for code in EARLIER_ANSWERS:
        run_in_box(tab, code, "passed" if code == RIGHT else "failed")


def run_last_cell(tab: Tab, address: str) -> None:
    """Open a chapter, and run its last cell, which makes every other cell run first."""
    tab.open(address)
    tab.evaluate(
        """document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
        const offer = [...document.querySelectorAll("div.cell .live-offer")].at(-1);
        const cell = offer.closest("div.cell");
        cell.scrollIntoView();
        offer.querySelector("button").click()"""
    )
    tab.wait_for("window.box = cell.querySelector('.live')")
    run_in_box(tab, tab.evaluate("box.querySelector('textarea').value"), "ran")


def runaway_rows(tab: Tab, where: str) -> Iterator[Row]:
    """Yield the most memory that the tab has had after a runaway loop, and how much comes back."""
    words = run_in_box(tab, RUNAWAY, "error")
    if "MemoryError" not in words:
        raise RuntimeError(f"the loop ended for another reason:\n{words}")
    peak = tab.peak_megabytes
    yield Row(f"{where}: the most, with a runaway loop", peak, "MB", at_most=1000)
    time.sleep(RELEASE_SECONDS)
    # The reader's code can take about 200 MB, so at least that much should come back.
    yield Row(f"{where}: given back afterwards", peak - tab.megabytes(), "MB", at_least=200)


def run_in_box(tab: Tab, code: str, expected_state: str) -> str:
    """Type code in the tab's `box`, press its main button, and return the verdict's words."""
    tab.evaluate(
        f"""box.querySelector("textarea").value = {json.dumps(code)};
        box.querySelector("textarea").dispatchEvent(new Event("input", {{ bubbles: true }}));
        box.querySelector(".live-main").click()"""
    )
    tab.wait_for(
        "box.querySelector('.live-main[aria-disabled=false]') && "
        "box.querySelector('.live-verdict:not(:empty)')"
    )
    state = tab.evaluate("box.querySelector('.live-verdict').dataset.state")
    words = str(tab.evaluate("box.querySelector('.live-verdict').innerText"))
    if state != expected_state:
        raise RuntimeError(f"the state is {state}, not {expected_state}:\n{words}")
    return words
