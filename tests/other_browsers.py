"""Firefox and WebKit, as the system installs them, driven through WebDriver.

Playwright can drive only its own builds of these two. Each browser sends every request that is not
for loopback to a proxy of ours, which refuses it.
"""

import os
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from selenium import webdriver
from selenium.webdriver.common.proxy import Proxy
from selenium.webdriver.remote.client_config import ClientConfig
from selenium.webdriver.remote.file_detector import UselessFileDetector
from urllib3.exceptions import ReadTimeoutError

from tests.support import require_program

WIDTH, HEIGHT = 1200, 900
START_ATTEMPTS = 3
COMMAND_SECONDS = 120
# With no graphics card, WebKit's compositor draws with Mesa's software OpenGL, which can crash.
WITHOUT_OPENGL = {
    "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
    "WEBKIT_DISABLE_DMABUF_RENDERER": "1",
    "WEBKIT_SKIA_ENABLE_CPU_RENDERING": "1",
}


class Refusing(BaseHTTPRequestHandler):
    """It has no method, so it answers every request with an error."""

    def log_message(self, *args):
        pass


@contextmanager
def refusing_proxy():
    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"127.0.0.1:{server.server_port}"
        try:
            yield Proxy({"httpProxy": address, "sslProxy": address, "noProxy": ["127.0.0.1"]})
        finally:
            server.shutdown()


@contextmanager
def virtual_screen():
    """Start an X server on a free display, and provide that display's name."""
    command = [require_program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    command += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextmanager
def firefox(downloads):
    options = webdriver.FirefoxOptions()
    options.binary_location = require_program("firefox-esr", "firefox")
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)  # the folder that follows
    options.set_preference("browser.download.dir", str(downloads))
    options.set_preference("network.captive-portal-service.enabled", False)
    options.set_preference("network.connectivity-service.enabled", False)
    options.set_preference("network.dns.disablePrefetch", True)
    options.set_preference("network.proxy.failover_direct", False)
    options.set_preference("network.proxy.allow_bypass", False)
    service = webdriver.FirefoxService(require_program("geckodriver"))
    with refusing_proxy() as options.proxy, webdriver.Firefox(options, service) as driver:
        driver.set_window_size(WIDTH, HEIGHT)
        yield driver


@contextmanager
def webkit(downloads):
    """WebKitGTK has Safari's engine. It needs a screen, and saves files in its home folder."""
    program = require_program("WebKitWebDriver")
    options = webdriver.WebKitGTKOptions()
    with virtual_screen() as display, refusing_proxy() as options.proxy:
        environment = {k: v for k, v in os.environ.items() if not k.startswith("XDG_")}
        environment |= {"DISPLAY": display, "HOME": str(downloads), "NO_AT_BRIDGE": "1"}
        environment |= WITHOUT_OPENGL
        with _started_webkit(program, options, environment) as driver:
            yield driver


@contextmanager
def _started_webkit(program, options, environment):
    """On a busy machine the browser may end as it starts. Its driver then waits for ever."""
    for attempts_left in reversed(range(START_ATTEMPTS)):
        service = webdriver.WebKitGTKService(program, env=environment)
        service.start()
        try:
            try:
                driver = webdriver.Remote(
                    service.service_url,
                    options=options,
                    file_detector=UselessFileDetector(),  # the files are on this computer
                    client_config=ClientConfig(service.service_url, timeout=COMMAND_SECONDS),
                )
            except ReadTimeoutError:
                if attempts_left:
                    continue
                raise
            with driver:
                yield driver
            return
        finally:
            service.process.terminate()
            service.process.wait()
