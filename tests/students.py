"""Helpers for tests: edit a handout as a student would, and pack files as a download."""

import contextlib
import csv
import json
import textwrap
import zipfile
from pathlib import Path

from course.grading.runner import Runner
from course.grading.sandbox import why_not_isolated
from course.notebooks.handouts import handout_notebook

# These are right answers to the two automatic exercises of small-set.md.
DIE = "def die(sides, n, rng):\n    return 1 + rng.integers(sides, size=n)\n"
SCALE = "def scale(x):\n    return x * FACTOR\n"
# This passes the check of `die`, and fails its hidden test.
ONLY_A_COIN = "def die(sides, n, rng):\n    return 1 + rng.integers(2, size=n)\n"
# This is a PNG of one pixel, in base 64.
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk"
    "+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


def die_that(body):
    """Return a right answer to the exercise `die` that runs `body` first."""
    return DIE.replace("\n", f"\n{textwrap.indent(body, '    ')}\n", 1)


class Student:
    """A student's copy of a handout. Cells are named by their ids, and edits can be chained."""

    def __init__(self, handout):
        """`handout` is a homework, or the path of a notebook."""
        is_file = isinstance(handout, Path)
        text = handout.read_bytes() if is_file else json.dumps(handout_notebook(handout))
        self.notebook = json.loads(text)
        self.cells = self.notebook["cells"]

    def solve(self):
        """Answer both automatic exercises of the small set correctly."""
        return self.write("die_answer", DIE).write("scale_answer", SCALE)

    def index(self, name):
        return [cell.get("id") for cell in self.cells].index(name)

    def cell(self, name):
        return self.cells[self.index(name)]

    def write(self, name, source):
        self.cell(name)["source"] = source
        return self

    def add(self, source, after=None, kind="code"):
        """Add a cell with no id, below the cell `after` or at the end."""
        position = self.index(after) + 1 if after else len(self.cells)
        self.cells.insert(position, {"cell_type": kind, "source": source, "metadata": {}})
        return self

    def remove(self, name):
        return self.cells.pop(self.index(name))

    def strip(self):
        """Remove every id and all metadata, as some editors do."""
        self.notebook["metadata"] = {}
        for cell in self.cells:
            cell.pop("id", None)
            cell["metadata"] = {}
        return self

    def text(self):
        return json.dumps(self.notebook, indent=1, ensure_ascii=False)

    def bytes(self):
        return self.text().encode()


def make_folder(root, files):
    """Write the files, which are given by name. A name that ends in / is an empty folder."""
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if name.endswith("/"):
            (root / name).mkdir()
        else:
            (root / name).write_bytes(content)
    return root


def make_zip(target, files):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return target


@contextlib.contextmanager
def shared_runner(limits):
    """Provide a runner that reuses one worker, since starting one takes seconds."""
    with (
        Runner(limits, isolate=not why_not_isolated(), private=[]) as runner,
        runner.worker() as worker,
    ):
        worker.start()  # here, since bubblewrap ends with the thread that started it
        runner.worker = lambda: contextlib.nullcontext(worker)
        yield runner


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
