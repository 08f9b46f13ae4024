"""Find the title that `assign --title` gave a homework, for the marking page and the reports.

Only the notebooks that `assign` wrote have it. So it is known if `grade` was given the same folder.
"""

import contextlib
import re
from dataclasses import replace

from course.lms.files import Ungradable
from course.lms.ipynb import read_notebook
from course.marks.folder import GradingFolder
from course.marks.stored_homework import StoredHomework

# This undoes `course.notebooks.cells.literal`.
ESCAPED_SIGN = re.compile(r"\\(.)|<span>(\$)</span>")


def with_given_title(homework: StoredHomework, folder: GradingFolder) -> StoredHomework:
    """Return the homework with its title as its `label`, if the folder has a handout with one."""
    for role in ("student", "solution"):
        path = folder.path / role / f"{folder.state.get('set')}.ipynb"
        with contextlib.suppress(OSError, Ungradable):
            for cell in read_notebook(path.read_bytes()).cells:
                if "preamble_title" in cell.labels:
                    line = cell.source.strip().partition("\n")[0].lstrip("#").strip()
                    if line != f"Homework: {homework.title}":  # as it is with no --title
                        return replace(homework, label=ESCAPED_SIGN.sub(r"\1\2", line))
    return homework
