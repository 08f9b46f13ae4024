"""The cells that students may have been given for a homework, and what its tests need from them.

One `Handout` is made for a class. `placement` compares each returned notebook with it, to tell our
cells from the student's. It holds today's wording of each cell and that of every earlier
version that we have a copy of.
"""

import ast
import contextlib
import itertools
from collections import defaultdict
from collections.abc import Callable

from nbformat import NotebookNode

from course.book.chaining import cells_needing_answers, names_reached
from course.book.exercises import Exercise, ExerciseSet
from course.book.homework import Homework, whole_set
from course.grading.releases import (
    SetCells,
    assigned_cells,
    cells_of,
    released_cells,
    released_versions,
    without_links,
)
from course.lms.ipynb import Cell
from course.notebooks import handouts
from course.notebooks.clashes import RESTORING_COMMENT
from course.notebooks.solutions import LINK_WORDS
from course.slicing.dependencies import needed
from course.slicing.statements import Statement, names_bound, split

# A first line must be longer than this to identify a cell, since a student may write a short one.
SHORT_LINE_CHARACTERS = 40
# The cells before a set's first exercise all have this id here, since their order does not matter.
PREAMBLE = "preamble"


class Handout:
    """What a student may have been given, and what each exercise's tests ask of them.

    That includes the exercises that were not assigned, since the site's notebooks hold whole sets.
    """

    def __init__(self, homework: Homework) -> None:
        self.homework = homework
        in_the_sets = [exercise for s in homework.sets for exercise in s.exercises]
        self.exercises = {exercise.id: exercise for exercise in in_the_sets + homework.exercises}

        # By the set's number: its handout of today, and then the earlier ones.
        self.versions = {s.number: _versions_of(homework, s) for s in homework.sets}
        cells_of_today = [cell for v in self.versions.values() for cell in v[0].items()]
        if not homework.is_one_set:
            cells_of_today += cells_of(homework).items()
        earlier = [cell for v in self.versions.values() for old in v[1:] for cell in old.items()]
        # Releases 0.1.0 and 0.2.0 handed out a check as it is written, and not in a function.
        with_check = [exercise for exercise in in_the_sets if "check" in exercise.code]
        earlier += [(handouts.cell_id(e, "check"), e.code["check"]) for e in with_check]
        # A student may hand in a notebook from `make lab`, whose exercises end with a link.
        cells = [*cells_of_today, *earlier, ("link", LINK_WORDS)]
        self.texts_of_today = {normalise(source) for _, source in cells_of_today}
        self.texts = {normalise(source) for _, source in cells}
        self.wordings_by_id: dict[str, list[str]] = defaultdict(list)
        for cell_id, source in cells:
            self.wordings_by_id[general_id(cell_id)].append(source)
        self.id_by_text = self._index_ids(normalise)
        self.id_by_first_line = {
            line: cell_id
            for line, cell_id in self._index_ids(first_line).items()
            if len(line) > SHORT_LINE_CHARACTERS
        }

        # These three are looked up by the exercise's id.
        self.given_code = {e.id: _given_code(homework.set_of(e), e) for e in in_the_sets}
        self.answer_names = {
            e.id: _answer_names(e, self.given_code[e.id]) for e in in_the_sets if e.auto_points
        }
        # All that a test takes from the student's code: in a project, from earlier answers too.
        self.tested_names = {
            e.id: self.answer_names[e.id]
            | _earlier_names(homework.set_of(e), e, self.given_code[e.id])
            for e in in_the_sets
            if e.auto_points
        }

    def wordings(self, exercise: Exercise, role: str) -> list[str]:
        """Return every text that one of the exercise's cells has had, such as its "heading"."""
        return self.wordings_by_id.get(handouts.cell_id(exercise, role), [])

    def text_of(self, cell: Cell) -> str:
        """Return the text by which a returned cell is compared with the cells that we hand out."""
        text = normalise(without_links(cell.kind, cell.source))
        if RESTORING_COMMENT.match(text):
            return self._check_after_restoring_code(text) or text
        return text

    def _check_after_restoring_code(self, text: str) -> str:
        """Return the check that ends the text, if only our set-up code stands before it.

        A homework from several sets may repeat set-up code at the top of a check. The frozen
        handouts are whole sets, and so hold the check alone.
        """
        set_up_lines: set[str] = set()
        for source in self.wordings_by_id[PREAMBLE]:
            with contextlib.suppress(SyntaxError):  # a text cell
                set_up_lines.update(ast.unparse(ast.parse(source)).splitlines())
        lines = text.splitlines()
        for start in range(1, len(lines)):
            rest = "\n".join(lines[start:])
            if rest in self.texts:
                return rest
            if lines[start] not in set_up_lines:
                break
        return ""

    def _index_ids(self, key_of: Callable[[str], str]) -> dict[str, str]:
        """Return each cell's id by `key_of` its text, except where two cells have the same key."""
        ids: dict[str, set[str]] = defaultdict(set)
        for cell_id, sources in self.wordings_by_id.items():
            for source in sources:
                ids[key_of(source)].add(cell_id)
        return {key: found.pop() for key, found in ids.items() if key and len(found) == 1}


def general_id(cell_id: str) -> str:
    """Return the id under which a `Handout` keeps a cell."""
    return PREAMBLE if cell_id.startswith("preamble_") else cell_id


def normalise(source: str) -> str:
    """Return a cell's text without blank lines and trailing spaces, which editors add and drop."""
    return "\n".join(line.rstrip() for line in source.splitlines() if line.strip())


def first_line(source: str) -> str:
    return source.strip().partition("\n")[0].rstrip()


def _versions_of(homework: Homework, exercise_set: ExerciseSet) -> list[SetCells]:
    """Return the set's own handout: today's, those that `assign` kept, and each release's."""
    assigned = assigned_cells(homework.book, exercise_set)
    released = [released_cells(version, exercise_set) for version in released_versions()]
    return [cells_of(whole_set(homework.book, exercise_set)), *assigned, *released]


def _given_code(exercise_set: ExerciseSet, exercise: Exercise) -> list[Statement]:
    """Return the set's set-up code, and then any code in the exercise's statement.

    In a project, what the exercise needs of the earlier statements comes between the two. A cell
    that needs an answer is left out, since it runs with the student's code.
    """
    left_out = cells_needing_answers(exercise_set, [e.number for e in exercise_set.exercises])
    numbers = itertools.count()

    def statements_in(cells: list[NotebookNode]) -> list[Statement]:
        statements = []
        for cell in handouts.published(cells):
            name = f"given code {next(numbers)}"
            if cell.cell_type == "code" and id(cell) not in left_out:
                statements += split(name, cell.source)
        return statements

    set_up, own = statements_in(exercise_set.preamble), statements_in(exercise.statement)
    earlier = statements_in([c for e in exercise_set.built_on_by(exercise) for c in e.statement])
    users = own + _tests(exercise) + split("answer", exercise.answer)
    cells = {statement.cell for statement in earlier}
    return set_up + needed(earlier, names_used(users), end=len(earlier), own_cells=cells) + own


def _tests(exercise: Exercise) -> list[Statement]:
    return [s for role in ("check", "grading") for s in split(role, exercise.code.get(role, ""))]


def names_used(statements: list[Statement]) -> set[str]:
    """Return the names that the statements read, at once or when their functions are called."""
    return {name for statement in statements for name in statement.uses | statement.uses_later}


def _earlier_names(
    exercise_set: ExerciseSet, exercise: Exercise, given_code: list[Statement]
) -> set[str]:
    """Return the names that the tests use, and that only the earlier answers can give a value."""
    needing_answers = cells_needing_answers(
        exercise_set, [e.number for e in exercise_set.exercises]
    )
    earlier = exercise_set.built_on_by(exercise)
    sources = [e.answer for e in earlier]
    sources += [
        c.source for e in [*earlier, exercise] for c in e.statement if id(c) in needing_answers
    ]
    bound = names_bound([s for source in sources for s in split("earlier", source)])
    bound -= names_bound(given_code)
    names: set[str] = set()
    for role in ("check", "grading"):
        test = split(role, exercise.code[role])
        own = names_bound(test)
        names |= names_reached(names_used(test), given_code) - own
    return names & bound


def _answer_names(exercise: Exercise, given_code: list[Statement]) -> set[str]:
    """Return the names that the student must define: the model answer binds them for the tests."""
    used = names_used(_tests(exercise))
    # Given code may call the answer, too.
    used |= {name for statement in given_code for name in statement.uses_later}
    answer = split("answer", exercise.answer)
    bound = {name for statement in answer if not statement.is_import for name in statement.binds}
    return bound & used
