"""A page's side of the kernel, for tests that run it under their own interpreter."""

import json

import pytest

from course.live.kernel import session
from course.live.kernel.settings import Settings


class Page:
    """A page whose cells are all of one kind: "answer" or "book"."""

    def __init__(self, kind, finder=None):
        self.kind = kind
        self.messages = []
        self.session = session.Session(lambda text: self.messages.append(json.loads(text)), finder)

    def send(self, action, source, *before, check="", after=(), **more):
        sources = [*before, source, *after]
        cells = [{"name": f"cell {n}", "source": code} for n, code in enumerate(sources, 1)]
        request = {
            "action": action,
            "kind": self.kind,
            "cell": cells[len(before)],
            "check": check,
            "before": cells[: len(before)],
            "after": cells[len(before) + 1 :],
            **more,
        }
        self.messages.clear()
        self.session.handle(json.dumps(request))
        return list(self.messages)

    def run(self, *cells, **more):
        """Run the first cell below the others. Return the verdict, with what was printed."""
        messages = self.send("run", *cells, **more)
        (verdict,) = [message for message in messages if message["type"] == "verdict"]
        return {**verdict, "printed": printed_by(messages)}


def printed_by(messages):
    """The text as the page shows it. Like JavaScript, this erases units of UTF-16."""
    units = b""
    for message in messages:
        if "text" in message.get("output", {}):
            kept = units[: len(units) - 2 * message["erase"]]
            units = kept + message["output"]["text"].encode("utf-16-le")
    return units.decode("utf-16-le")


@pytest.fixture(autouse=True)
def settings_restored():
    """A run sets the options of NumPy and Matplotlib, for the whole process."""
    settings = Settings()
    yield
    settings.restore()
