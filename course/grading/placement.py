"""Decide which exercise each cell of a returned notebook belongs to, and whether it was edited.

Cell ids help when they survive, but nothing depends on them. A cell of the handout is also known by
its text. Any other cell belongs to the exercise that it names, or else to the one above it.
`student_notebook` and `issued` work from the list that `place_cells` returns.
"""

import re
from dataclasses import dataclass

from course.book import set_names
from course.book.exercises import Exercise
from course.book.set_names import EXERCISE_NUMBER
from course.grading.handout import PREAMBLE, Handout, first_line, general_id
from course.lms.ipynb import Cell
from course.notebooks import handouts
from course.slicing.statements import SEEMS_BOUND

# The two places where the handout gives an exercise's number: "## Exercise 1.5" above it, and
# "**Written answer 1.5**" in the cell for a written answer. In a named set, the number opens the
# line below the heading, as in "## Milestone 2: Title" and then "*project1.2 · Coding".
HEADING = re.compile(
    r"\s*(?:#+ *Exercise |(?P<written>\*\*Written answer )"
    rf"|#+ *(?:Step|Milestone|Question) \d+:.*\n\s*\*(?=[a-z]))(?P<number>{EXERCISE_NUMBER})\b"
)
# How students label an answer: "**1.5**", "Exercise 1.5:", "## Answer to 1.5", "Q1.5)". Without
# the markup, punctuation must follow the number, since "Exercise 1.5 shows that" is no label.
STUDENT_LABEL = re.compile(
    r"\s*(?P<markup>[#*]+ *)?(?:(?:answer|solution|to|for|exercise|ex\.?|question|problem|q) *)*"
    rf"(?P<number>{EXERCISE_NUMBER})\b(?(markup)|(?: *[:)\n]|\.\s))",
    re.IGNORECASE,
)
# Any other line that may begin an answer: "1.5 the mean", "(1.5a)", "<b>Aufgabe 1.5</b>".
POSSIBLE_LABEL = re.compile(
    r"(?:<\w+>|[ \t#*_>(\[-])*(?P<words>(?:[^\W\d]{1,12}\.? ){1,2}|[^\W\d]{1,12}\.?)??"
    rf"(?P<number>{EXERCISE_NUMBER})(?!\.?\d)(?(words)(?! +[a-z]))"
)


@dataclass
class PlacedCell:
    """A cell of a returned notebook, with its place in the handout."""

    cell: Cell
    exercise_id: str  # "" before the first exercise
    role: str  # such as "heading", "answer" or "check"; "" for a cell that the student added
    untouched: bool  # whether it is as we handed it out
    may_answer: set[str]  # the ids of any other exercises that it may have been written for

    @property
    def name(self) -> str:
        """What an error message calls the cell."""
        return f"cell {self.cell.number}"

    @property
    def is_code(self) -> bool:
        """Whether the cell holds code. Students sometimes change the type of an answer's cell."""
        has_code_type = self.cell.kind == "code"
        if (self.role == "answer" and not has_code_type) or (
            self.role == "written" and has_code_type
        ):
            return bool(self.cell.outputs or SEEMS_BOUND.search(self.cell.source))
        return has_code_type


def place_cells(cells: list[Cell], handout: Handout) -> list[PlacedCell]:
    """Return every cell, in order, with its exercise and its role."""
    by_number = _exercises_by_number(cells, handout)
    placed = []
    current_id = ""  # of the exercise that we have reached
    for cell in cells:
        is_text = cell.kind != "code"
        text = handout.text_of(cell)
        cell_id = _identify(cell, text, handout, by_number, current_id)
        exercise_id, _, role = cell_id.partition("_")
        if exercise_id in handout.exercises:
            current_id = exercise_id
        else:
            role = cell_id
        if role == PREAMBLE and is_text and text in handout.texts:
            current_id = ""  # the next set's introduction
        may_answer = _possibly_named(cell, by_number) if role in ("", "written") else set()
        if is_text and not cell_id:
            label = STUDENT_LABEL.match(cell.source)
            if label and label["number"] in by_number:
                may_answer.add(current_id)  # "**1.5** draws" may be a result, and no label
                current_id = by_number[label["number"]].id
        # The checksum shows that a text or a check is ours, even if we have reworded it since.
        has_our_checksum = bool(cell_id) and cell.as_issued and (is_text or role == "check")
        untouched = has_our_checksum or text in handout.texts
        placed.append(PlacedCell(cell, current_id, role, untouched, may_answer - {current_id}))
    return placed


def _possibly_named(cell: Cell, by_number: dict[str, Exercise]) -> set[str]:
    """Return the ids of the exercises whose numbers open a line of text, or a comment."""
    lines = (s for s in cell.source.splitlines() if cell.kind != "code" or s.startswith("#"))
    numbers = {label["number"] for line in lines if (label := POSSIBLE_LABEL.match(line))}
    return {by_number[number].id for number in numbers if number in by_number}


def set_number_of(heading: re.Match[str]) -> str:
    """Return "01" for a match of `HEADING` on exercise 1.5."""
    return set_names.set_number_of(heading["number"])


def _identify(
    cell: Cell, text: str, handout: Handout, by_number: dict[str, Exercise], current_id: str
) -> str:
    """Return the id that the cell has in the handout, or "" if it is the student's own.

    The text is tried before the id, because a copied cell takes its id to wherever it is pasted.
    """
    if text in handout.id_by_text:
        return handout.id_by_text[text]
    is_text = cell.kind != "code"
    heading = HEADING.match(cell.source)
    if is_text and heading and heading["number"] in by_number:
        role = "written" if heading["written"] else "heading"
        return handouts.cell_id(by_number[heading["number"]], role)
    cell_id = _surviving_id(cell, handout, handout.exercises.get(current_id))
    if is_text and not cell_id:
        return handout.id_by_first_line.get(first_line(text), "")
    return cell_id


def _surviving_id(cell: Cell, handout: Handout, current: Exercise | None) -> str:
    """Return the first of the cell's ids that is one of ours, as the handout spells it.

    A homework from several sets may put a set's number in front of an id, but that set's own
    notebook does not. So both spellings are tried.
    """
    for label in map(general_id, cell.labels):
        spellings = [label, f"{current.set_number}-{label}"] if current else [label]
        for spelling in spellings:
            if spelling in handout.wordings_by_id:
                return spelling
            # This is a cell, such as a hint, that the exercise had when it was handed out.
            was_ours = cell.as_issued and spelling.partition("_")[0] in handout.exercises
            if was_ours and "_solution" not in label:
                return spelling
    return ""


def _exercises_by_number(cells: list[Cell], handout: Handout) -> dict[str, Exercise]:
    """Return the exercises by their numbers in this notebook, which may differ from today's."""
    by_number = {exercise.number: exercise for exercise in handout.exercises.values()}
    for cell in cells:
        heading = HEADING.match(cell.source)
        if not heading:
            continue
        title = _title(cell.source)
        for exercise in handout.exercises.values():
            has_its_id = cell.as_issued and handouts.cell_id(exercise, "heading") in cell.labels
            has_its_title = title in map(_title, handout.wordings(exercise, "heading"))
            if has_its_id or (has_its_title and exercise.set_number == set_number_of(heading)):
                by_number[heading["number"]] = exercise
    return by_number


def _title(heading: str) -> str:
    """Return what follows "Exercise 1.5: " in a heading."""
    return first_line(heading).partition(": ")[2]
