"""Drive a tab of Chromium without adding to its memory, for `bench_memory.py`.

Playwright makes a tab keep a copy of everything that it fetches. With Pyodide that is about 70 MB,
which a reader's tab does not have. So this module speaks Chromium's DevTools protocol itself.
"""

import contextlib
import http.client
import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil
import websocket

from benchmarks.bench_page import OFFLINE
from course.project import LOOPBACK

# As in Playwright, the sandbox is off, since a container often cannot provide it.
OPTIONS = ["--headless", "--no-sandbox", "--no-first-run", "--window-size=1280,720", *OFFLINE]
SAMPLING_SECONDS = 0.03
TIMEOUT_SECONDS = 900
GIVE_UP_MEGABYTES = 2000


class Tab:
    """A tab that runs scripts, and notes the most memory that it has had while we waited."""

    def __init__(self, browser: psutil.Process, connection: websocket.WebSocket) -> None:
        self.peak_megabytes = 0.0
        self._browser, self._connection = browser, connection

    def open(self, address: str) -> None:
        self._ask("Page.navigate", url=address)
        self.wait_for("location.protocol === 'http:' && document.readyState === 'complete'")

    def evaluate(self, script: str) -> Any:
        answer = self._ask("Runtime.evaluate", expression=script, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{script}\n{answer['result']['description']}")
        return answer["result"].get("value")

    def wait_for(self, condition: str) -> None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not self.evaluate(f"Boolean({condition})"):
            self.peak_megabytes = max(self.peak_megabytes, self.megabytes())
            if time.monotonic() > deadline or self.peak_megabytes > GIVE_UP_MEGABYTES:
                raise RuntimeError(f"gave up at {self.peak_megabytes:.0f} MB: {condition}")
            time.sleep(SAMPLING_SECONDS)

    def megabytes(self) -> float:
        """Return the resident memory of the largest renderer, which holds the worker too."""
        sizes = [0]
        for process in self._browser.children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                if "--type=renderer" in " ".join(process.cmdline()):
                    sizes.append(process.memory_info().rss)
        return max(sizes) / 1e6

    def _ask(self, method: str, **parameters: object) -> Any:
        # No events are turned on, so the next message is the answer.
        self._connection.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        return json.loads(self._connection.recv())["result"]


@contextlib.contextmanager
def plain_tab() -> Iterator[Tab]:
    """Yield a blank tab in a new browser, which can reach only this machine."""
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program:
        raise SystemExit("This benchmark needs Chromium or Google Chrome.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [program, *OPTIONS, f"--user-data-dir={profile}", "--remote-debugging-port=0"]
        with subprocess.Popen([*command, "about:blank"], stderr=subprocess.DEVNULL) as browser:
            try:
                address = _address_of_new_tab(browser, Path(profile))
                connection = websocket.create_connection(
                    address, suppress_origin=True, http_no_proxy=[LOOPBACK]
                )
                with contextlib.closing(connection):
                    yield Tab(psutil.Process(browser.pid), connection)
            finally:
                browser.terminate()


def _address_of_new_tab(browser: subprocess.Popen[bytes], profile: Path) -> str:
    port_file = profile / "DevToolsActivePort"
    while not (port_file.exists() and port_file.read_text("ascii")):
        if browser.poll() is not None:
            raise RuntimeError("Chromium ended before it had started.")
        time.sleep(SAMPLING_SECONDS)
    port = int(port_file.read_text("ascii").split()[0])
    with contextlib.closing(http.client.HTTPConnection(LOOPBACK, port)) as server:
        server.request("PUT", "/json/new")
        return str(json.load(server.getresponse())["webSocketDebuggerUrl"])
