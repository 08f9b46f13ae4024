"""The handouts of each release, frozen, so that the grader can tell our words from a student's.

A returned notebook may have lost its cell ids and metadata. The grader then knows our cells only by
their text, and the book's text may have changed since. So `released/VERSION.json` holds the text of
every cell that a release handed out, by set and by cell id. These files are never edited.

`python -m course.grading.releases` writes the file of the present version. A test fails until every
version has one.

An instructor may edit a set after handing it out. So `assign` keeps a copy of the same kind, in the
book's folder `.assigned/`.
"""

import contextlib
import functools
import hashlib
import json
import re
import sys
from pathlib import Path

import condbern
from course.book.exercises import ExerciseSet
from course.book.homework import Homework, whole_set
from course.book.names import NAMES_LINE
from course.book.sets import all_set_paths, is_private
from course.book.sources import Book
from course.files import write_atomically
from course.notebooks.handouts import handout_notebook

FOLDER = Path(__file__).with_name("released")
# The only release whose notebooks and grading folders do not list their exercises.
FORMAT_1_VERSION = "0.1.0"
# A Markdown link, [words](address). The words may hold one level of square brackets.
LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\([^()\s]*\)")
ASSIGNED_FOLDER = ".assigned"
HASH_CHARACTERS = 12  # in the name of a copy

# The text of each cell in a handout of one set, by the cell's id.
SetCells = dict[str, str]


def released_versions() -> list[str]:
    """Return the versions whose handouts are frozen, the newest first."""
    versions = [path.stem for path in FOLDER.glob("*.json")]
    return sorted(versions, key=lambda text: [int(n) for n in text.split(".")], reverse=True)


def released_cells(version: str, exercise_set: ExerciseSet) -> SetCells:
    """Return the text of each cell in a release's handout of the set, by the cell's id.

    The result is empty if that release had no such set. Where a homework has put the set's number
    in front of an exercise's id, so do these ids.
    """
    return _with_homework_ids(_read_release(version).get(exercise_set.path.stem, {}), exercise_set)


def assigned_cells(book: Book, exercise_set: ExerciseSet) -> list[SetCells]:
    """Return the same as `released_cells`, for each version that `assign` has handed out."""
    versions = []
    for path in assigned_paths(book, exercise_set):
        with contextlib.suppress(OSError, ValueError, TypeError):  # a damaged copy is as none
            cells = {
                str(id_): str(text) for id_, text in dict(json.loads(path.read_bytes())).items()
            }
            versions.append(_with_homework_ids(cells, exercise_set))
    return versions


def assigned_paths(book: Book, exercise_set: ExerciseSet) -> list[Path]:
    """Return the copies that `assign` has kept of the set, under any name that it has had."""
    return sorted((book.root / ASSIGNED_FOLDER).glob(f"{exercise_set.number}-*.json"))


def keep_assigned(homework: Homework) -> None:
    """Keep a copy of each of the homework's sets as it is now, unless there is one already."""
    for exercise_set in homework.sets:
        text = json.dumps(_cells_now(homework.book, exercise_set.path), indent=0)
        name = (
            f"{exercise_set.number}-{hashlib.sha256(text.encode()).hexdigest()[:HASH_CHARACTERS]}"
        )
        write_atomically(homework.book.root / ASSIGNED_FOLDER / f"{name}.json", text)


def cells_of(homework: Homework) -> SetCells:
    """Return the cells of the homework's handout, in the form in which they are compared."""
    return {
        cell.metadata.nbgrader.grade_id: without_links(cell.cell_type, cell.source)
        for cell in handout_notebook(homework).cells
    }


def without_links(kind: str, source: str) -> str:
    """Keep only the words of a text cell's links, which depend on where the notebook came from.

    The line with the course's names goes too, since they may have changed.
    """
    return source if kind == "code" else LINK.sub(r"\1", NAMES_LINE.sub("", source))


def _cells_now(book: Book, set_path: Path) -> SetCells:
    return cells_of(whole_set(book, book.exercise_set(set_path.stem)))


def _with_homework_ids(stored: SetCells, exercise_set: ExerciseSet) -> SetCells:
    exercise_ids = {exercise.id for exercise in exercise_set.exercises}
    cells = {}
    for cell_id, source in stored.items():
        qualified_id = f"{exercise_set.number}-{cell_id}"
        if qualified_id.partition("_")[0] in exercise_ids:
            cells[qualified_id] = source
        else:
            cells[cell_id] = source
    return cells


@functools.cache
def _read_release(version: str) -> dict[str, dict[str, str]]:
    return dict(json.loads((FOLDER / f"{version}.json").read_bytes()))


def freeze(book: Book, path: Path) -> None:
    """Write the cells of each public set's handout to a new file, and never to an old one."""
    public = [set_path for set_path in all_set_paths(book.root) if not is_private(set_path)]
    sets = {set_path.stem: _cells_now(book, set_path) for set_path in public}
    with path.open("x", encoding="utf-8", newline="\n") as file:
        file.write(json.dumps(sets, indent=0, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    target = FOLDER / f"{condbern.__version__}.json"
    if target.exists():
        sys.exit(f"{target} exists and must not change. Raise the version of condbern first.")
    freeze(Book(), target)
    print(f"Wrote {target}")
