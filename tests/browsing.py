"""Serving a folder to a test's browser, and keeping that browser on this machine."""

import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

SUB_PATH = "/courses/sampling/"
ACTION_TIMEOUT = 120_000  # milliseconds. The default, 30 seconds, is too short for a busy machine.


class SubPathHandler(SimpleHTTPRequestHandler):
    """Serves only below SUB_PATH, so that a link from the server's root is a dead link."""

    def send_head(self):
        if not self.path.startswith(SUB_PATH):
            return self.send_error(404)
        return super().send_head()

    def translate_path(self, path):
        return super().translate_path("/" + path.removeprefix(SUB_PATH))

    def log_message(self, *args):
        pass


@contextmanager
def serving(folder):
    handler = partial(SubPathHandler, directory=str(folder))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        finally:
            server.shutdown()


def loopback_only(context):
    """A new page whose requests to other hosts are blocked, and listed in `page.blocked`."""
    page = context.new_page()
    page.set_default_timeout(ACTION_TIMEOUT)
    page.blocked = []

    def block(route):
        page.blocked.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), block)
    return page
