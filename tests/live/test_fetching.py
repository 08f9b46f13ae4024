"""What the page's Python fetches, and how it copes with a server that fails."""

import os
import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from course.live.runtime import LATER_PACKAGES
from tests.browsing import SUB_PATH, SubPathHandler, loopback_only
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    SET_PAGE,
    TIMEOUT,
    begin,
    code_box,
    press,
    run,
    verdict,
    write,
)
from tests.support import unavailable

LATER_WHEELS = "/(" + "|".join(LATER_PACKAGES["Matplotlib"]).replace("-", "_") + ")-"
WRONG_LAW = """\
from condbern.teaching import check_pmf
check_pmf(np.random.default_rng(1).integers(0, 2, 5000), {0: 0.2, 1: 0.8})"""
USES_PANDAS = """\
print("once")
def mean():
    import pandas as pd
    return float(pd.Series([1, 2]).mean())
mean()"""
AS_AN_IPAD = """
Object.defineProperty(navigator, "platform", { value: "MacIntel" });
Object.defineProperty(navigator, "maxTouchPoints", { value: 5 });"""
AS_ON_PLAIN_HTTP = "delete Crypto.prototype.subtle; delete window.caches;"
FETCH_PYTHON = """async () => {
    const folder = document.querySelector("meta[name=live-folder]").content;
    const { fetchPython, explainFailure } = await import(`../${folder}/downloads.js`);
    return fetchPython(() => {}).then(() => "fetched", (error) => explainFailure("Python", error));
}"""


class FaultyHandler(SubPathHandler):
    """Caches as GitHub Pages does. The server's patterns choose the files that go wrong."""

    def do_GET(self):
        server = self.server
        if server.dropped and re.search(server.dropped, self.path):
            return  # The connection closes with no reply.
        if server.removed and re.search(server.removed, self.path):
            self.send_error(404)
        elif server.altered and re.search(server.altered, self.path):
            content = Path(self.translate_path(self.path)).read_bytes()
            self.send_response(200)
            self.end_headers()
            self.wfile.write(content + b"\0")  # A zip file can still be read after this.
        else:
            super().do_GET()

    def send_header(self, keyword, value):
        if keyword == "Content-Length":
            self.server.sent.append(int(value))
        super().send_header(keyword, value)

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=600")
        super().end_headers()


@contextmanager
def visit(browser, site, script):
    """Yield the set's page in a new browser context, and its own server."""
    if not os.environ.get("PYODIDE_DIR"):
        unavailable("this test needs PYODIDE_DIR: see docs/publishing.md")
    handler = partial(FaultyHandler, directory=str(site))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_context() as context:
        server.sent, server.dropped, server.removed, server.altered = [], "", "", ""
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            context.add_init_script(script)
            page = loopback_only(context)
            page.set_default_timeout(TIMEOUT)
            address = f"http://127.0.0.1:{server.server_port}{SUB_PATH}{SET_PAGE}"
            page.goto(address, wait_until="networkidle")
            server.sent.clear()
            yield page, server
            assert page.blocked == []
        finally:
            server.shutdown()


def test_two_visits_on_a_poor_connection(browser, site):
    """This is one journey, because each start of Python is slow."""
    with visit(browser, site, AS_AN_IPAD) as (page, server):
        box, experiment = code_box(page, CODING), code_box(page, EXPERIMENT)
        server.dropped = LATER_WHEELS
        assert run(box, WRONG_LAW)[0] == "failed"
        assert 25e6 < sum(server.sent) <= 36e6
        expect(box).to_contain_text("not shown. Matplotlib could not be fetched from this site")
        server.dropped = ""
        assert run(box)[0] == "failed" and box.locator("img").count() == 1
        run(experiment, "import js; js.navigator.platform")
        expect(experiment.locator(".cell_output pre")).to_have_text("'iPad'")

        server.altered = "/pandas-"
        state, words = run(experiment, USES_PANDAS)
        assert state == "error" and "has been altered" in words
        server.altered = ""
        assert run(experiment)[0] == "ran"
        assert experiment.locator(".cell_output pre").all_text_contents() == ["once\n1.5\n"]

        server.dropped = "."
        page.context.set_offline(True)
        begin(box, "print('begun')\nsum(range(2**62))")
        box.locator(".cell_output", has_text="begun").wait_for()
        press(box, "Stop")
        assert "restart" in verdict(box)[1]
        assert run(box, WRONG_LAW)[0] == "failed" and box.locator("img").count() == 1

        server.dropped = ""
        page.context.set_offline(False)
        page.reload(wait_until="networkidle")
        server.sent.clear()
        assert run(box, CODING.answer)[0] == "passed"
        assert sum(server.sent) < 0.5e6


@pytest.mark.parametrize("script", ["", AS_ON_PLAIN_HTTP], ids=["secure", "plain HTTP"])
def test_an_altered_file_is_refused_and_is_not_kept(browser, site, script):
    with visit(browser, site, script) as (page, server):
        assert page.evaluate("crypto.subtle === undefined") == bool(script)
        server.altered = "/numpy-"
        assert re.search(r"numpy-\S+ is damaged or has been altered", page.evaluate(FETCH_PYTHON))
        server.altered = ""
        assert page.evaluate(FETCH_PYTHON) == "fetched"


def test_a_page_that_is_open_during_an_update_asks_for_a_reload(browser, site):
    with visit(browser, site, "") as (page, server):
        box = code_box(page, CODING)
        server.dropped = "/pyodide/"
        write(box, "typed = 1")
        expect(box).to_contain_text("Python could not be fetched")
        server.dropped, server.removed = "", "/live-"
        begin(box)
        expect(box).to_contain_text("this site has been updated. Reload the page.")
        server.dropped, server.removed = "/pyodide/", ""
        page.reload()
        expect(box.locator("textarea")).to_have_value("typed = 1")
