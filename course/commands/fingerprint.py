"""Hash everything that a result depends on, except the student's own files.

`grade_class.py` combines this hash with the digests of a student's files, and stores the outcome
in their record. A later run grades the student again only if it gets a different fingerprint.
"""

import hashlib
import importlib.metadata

from course.book.homework import Homework
from course.commands.grade_options import GradeOptions
from course.grading import releases, sandbox
from course.grading.issued import issued_exercises
from course.project import ROOT

# The folders of `course` whose code can change a result.
GRADER_FOLDERS = ("book", "slicing", "notebooks", "lms", "grading")


def grader_fingerprint(homework: Homework, options: GradeOptions) -> bytes:
    """Return a hash of the limits, the libraries' versions, the homework and the grader's code."""
    versions = [importlib.metadata.version(name) for name in ("numpy", "scipy", "pandas")]
    exercises = issued_exercises(homework.exercises)
    settings = (float(options.seconds), options.megabytes, versions, exercises)
    digest = hashlib.sha256(repr(settings).encode())

    folders = [sandbox.PACKAGE, *(ROOT / "course" / name for name in GRADER_FOLDERS)]
    paths = [exercise_set.path for exercise_set in homework.sets]
    paths += sorted(path for folder in folders for path in folder.rglob("*.py"))
    paths += sorted(releases.FOLDER.glob("*.json"))
    paths += [path for s in homework.sets for path in releases.assigned_paths(homework.book, s)]
    for path in paths:
        digest.update(path.read_bytes())
    return digest.digest()
