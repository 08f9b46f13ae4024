"""Find what a student wrote for each exercise in one notebook, whatever was done to its cells.

`grade_submission` makes a `StudentNotebook` from each notebook that it can read, and passes it to
`grade_notebook`. Nothing is run here.
"""

import re
from collections import Counter
from dataclasses import replace

from course.book.exercises import Exercise
from course.book.set_names import NAMED_SET
from course.grading.handout import Handout, normalise
from course.grading.placement import HEADING, PlacedCell, place_cells, set_number_of
from course.lms.files import Ungradable
from course.lms.ipynb import Cell, Notebook
from course.notebooks import handouts
from course.slicing.statements import names_bound, split

# The time to choose an answer's statements grows faster than their number, so it has a limit.
MAX_STATEMENTS = 3000
WRITTEN_LABEL = re.compile(r"\*\*Written answer [a-z]*[\d.]+\*\*")
# A heading with the line of points that the handout puts under it, or with no title at all.
TITLE = re.compile(r"\A\s*#(?:.*\n\s*\*.* · .*\*|#* *Exercise [\d.]+ *$)", re.MULTILINE)
BLANK_LINE = re.compile(r"\n[ \t]*\n")
# The address of a Markdown link, and every square bracket.
LINK_MARKUP = re.compile(r"\]\([^()\s]*\)|[\[\]]")
# The numbers of the sets in a homework's name: "02-regions", "lab1-sums" or "homework-1.1-2.4".
SET_NUMBERS = re.compile(rf"^(?:\d\d|{NAMED_SET})|(?<=-)(?:\d+|{NAMED_SET})(?=\.)")


class StudentNotebook:
    """A returned notebook, compared with the handout.

    Making one raises `Ungradable` if the notebook is empty, too large, or for another homework.
    """

    def __init__(self, notebook: Notebook, handout: Handout) -> None:
        self.handout = handout
        self.notes = notebook.notes
        self.cells = place_cells(notebook.cells, handout)
        # The statements of each code cell, by the cell's name.
        self.statements = {
            placed.name: split(placed.name, placed.cell.source)
            for placed in self.cells
            if placed.is_code
        }
        if sum(map(len, self.statements.values())) > MAX_STATEMENTS:
            raise Ungradable("too large", f"it has over {MAX_STATEMENTS:,} top-level statements")
        # The names that are bound in each code cell that the student wrote or edited.
        self.names_in_own_cells = {
            placed.name: names_bound(self.statements[placed.name])
            for placed in self.cells
            if placed.is_code and not placed.untouched
        }
        self.attempted = [e for e in handout.homework.automatic if self.answer_cells(e)]
        if not any(cell.source.strip() for cell in notebook.cells):
            raise Ungradable("empty notebook", "it has no cell with anything in it")
        self._refuse_another_homework(notebook)

    def holds_starter(self, exercise: Exercise) -> bool:
        """Return whether the exercise's starter is still there, as it was handed out."""
        starters = set(map(normalise, self.handout.wordings(exercise, "answer")))
        return any(normalise(placed.cell.source) in starters for placed in self.cells)

    def holds_exercise(self, exercise: Exercise) -> bool:
        """Return whether the notebook has a place for the exercise, answered or not."""
        return exercise in self.attempted or bool(self.section(exercise))

    def section(self, exercise: Exercise) -> list[PlacedCell]:
        """Return the cells that stand under the exercise, both ours and the student's."""
        return [placed for placed in self.cells if placed.exercise_id == exercise.id]

    def answer_cells(self, exercise: Exercise) -> list[PlacedCell]:
        """Return the student's cells that define what the tests ask for, wherever they stand."""
        names = self.handout.answer_names[exercise.id]
        # If two exercises ask for one name, each has the definition that stands under it.
        others_asking = {
            other_id
            for other_id, other_names in self.handout.answer_names.items()
            if other_id != exercise.id and other_names & names
        }
        return [
            placed
            for placed in self.cells
            if self.names_in_own_cells.get(placed.name, set()) & names
            and placed.exercise_id not in others_asking
        ]

    def own_cells(self, exercise: Exercise) -> list[Cell]:
        """Return what the student wrote for an exercise, with the handout's words taken out."""
        answers = self.answer_cells(exercise) if exercise.auto_points else []
        placed = (p for p in self.cells if p.exercise_id == exercise.id or p in answers)
        return [cell for p in placed if (cell := self.own_part(p, exercise))]

    def own_part(self, placed: PlacedCell, exercise: Exercise) -> Cell | None:
        """Return a cell as the marker of an exercise sees it, or None if all of it is ours."""
        cell = placed.cell
        if placed.is_code:
            # An experiment's starter may need only to be run, and then its output matters.
            was_run = placed.role == "answer" and cell.outputs and not exercise.auto_points
            if cell.source.strip() and (was_run or not placed.untouched):
                return replace(cell, kind="code", labels=[], attachments={})
        elif not placed.untouched and (text := self._own_text(placed, exercise)):
            return replace(cell, kind="markdown", source=text, labels=[], outputs=[])
        return None

    def _own_text(self, placed: PlacedCell, exercise: Exercise) -> str:
        """Return the student's words in a text cell."""
        text = placed.cell.source
        if not placed.role.startswith(("heading", "statement", "hint", "scheme")):
            return WRITTEN_LABEL.sub("", text).replace(handouts.PLACEHOLDER, "").strip()
        if placed.role == "heading":
            text = TITLE.sub("", text)
        # Some students answer inside the statement. Keep each paragraph that has a new line.
        wordings = "\n".join(self.handout.wordings(exercise, placed.role))
        our_lines = set(map(_without_link_markup, wordings.splitlines())) - {""}
        added = []
        for paragraph in BLANK_LINE.split(text):
            lines = map(_without_link_markup, paragraph.strip().splitlines())
            if not our_lines.issuperset(lines):
                added.append(paragraph)
        return "\n\n".join(added).strip()

    def _refuse_another_homework(self, notebook: Notebook) -> None:
        homework = self.handout.homework
        set_numbers = _sets_named_in(notebook)
        is_mostly_answered = len(self.attempted) > len(homework.automatic) / 2
        if is_mostly_answered or any(s.number in set_numbers for s in homework.sets):
            return
        if set_numbers:
            raise Ungradable(
                "wrong assignment", f"it is set {set_numbers[0]}, not {homework.title}"
            )
        if not self.attempted and not any(placed.exercise_id for placed in self.cells):
            raise Ungradable("wrong assignment", f"nothing in it belongs to {homework.title}")


def _sets_named_in(notebook: Notebook) -> list[str]:
    """Return the numbers of the sets in the metadata, and then in the headings, commonest first."""
    in_metadata = [number.zfill(2) for number in SET_NUMBERS.findall(notebook.set_name)]
    headings = (HEADING.match(cell.source) for cell in notebook.cells)
    in_headings = Counter(set_number_of(heading) for heading in headings if heading)
    return in_metadata + [number for number, _ in in_headings.most_common()]


def _without_link_markup(line: str) -> str:
    """Drop a line's links, which differ between the site, the book's zip and `assign`."""
    return LINK_MARKUP.sub("", line).strip()
