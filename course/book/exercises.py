"""Define an exercise and a set, as the rest of `course` sees them. `sets.py` reads them."""

import copy
import itertools
import re
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from course.book.schemes import Scheme, points_in_words
from course.book.set_names import EXERCISE_WORDS, set_number_of, type_of

KINDS = {
    "coding": "Coding",
    "bug": "Find the bug",
    "calculation": "Calculation",
    "proof": "Proof",
    "experiment": "Experiment",
}
STEP_KINDS = {**KINDS, "prediction": "Prediction"}
# A lab's step of any other kind has a box for text.
CODE_KINDS = ("coding", "bug")
DIFFICULTIES = {1: "easy", 2: "medium", 3: "hard"}
PARTS = ("hint", "solution", "scheme")
# The tags that give a code cell its role. An exercise has at most one cell of each.
ROLES = ("starter", "answer", "check", "grading")
# The marked lines of a model answer. The groups are their indentation, and the lines themselves.
SOLUTION_REGION = re.compile(
    r"^([ \t]*)### BEGIN SOLUTION[ \t]*\n(.*?)^[ \t]*### END SOLUTION[ \t]*$\n?",
    re.MULTILINE | re.DOTALL,
)
STUB = "# YOUR CODE HERE\nraise NotImplementedError"


@dataclass
class Exercise:
    """One exercise, such as number "2.4" or "lab1.3", with its cells sorted into parts.

    `solution` is the worked solution, and holds the answer cell in its place. `code` holds the
    source of each cell that has one of the `ROLES`, by that role. `scheme` says how to mark the
    written part, and is None if the set does not say. `first_call` is a line of Python with which
    a student can try their answer, or "". A lab's step has no points, and its difficulty is 0.
    """

    id: str
    number: str
    title: str
    kind: str
    difficulty: int
    auto_points: int
    written_points: int
    first_call: str = ""
    statement: list[NotebookNode] = field(default_factory=list)
    hints: list[NotebookNode] = field(default_factory=list)
    solution: list[NotebookNode] = field(default_factory=list)
    code: dict[str, str] = field(default_factory=dict)
    scheme: Scheme | None = None

    @property
    def set_number(self) -> str:
        """The name of the exercise's set, such as "02" or "lab1"."""
        return set_number_of(self.number)

    @property
    def set_type(self) -> str:
        return type_of(self.set_number)

    @property
    def name(self) -> str:
        """What its own set calls it, such as "Exercise 2.4" or "Step 3"."""
        shown = self.number if self.set_type == "set" else self.number.partition(".")[2]
        return f"{EXERCISE_WORDS[self.set_type]} {shown}"

    @property
    def heading(self) -> str:
        return f"{self.name}: {self.title}"

    @property
    def has_code_box(self) -> bool:
        return bool(self.starter) or (self.kind == "experiment" and self.set_type != "lab")

    @property
    def has_text_box(self) -> bool:
        if self.set_type == "lab":
            return self.kind not in CODE_KINDS
        return self.written_points > 0

    @property
    def summary(self) -> str:
        """The line under the heading: kind, difficulty and points."""
        parts = [STEP_KINDS[self.kind]]
        if self.difficulty:
            parts.append(DIFFICULTIES[self.difficulty])
        if self.auto_points:
            parts.append(f"{points_in_words(self.auto_points)}, checked automatically")
        if self.written_points:
            parts.append(f"{points_in_words(self.written_points)}, written")
        return " · ".join(parts)

    @property
    def starter(self) -> str:
        """The code that a student begins with; empty if the exercise asks for none."""
        if "starter" in self.code:
            return self.code["starter"]
        return SOLUTION_REGION.sub(_stub, self.code.get("answer", "")).rstrip()

    @property
    def answer(self) -> str:
        """The model answer, without its markers."""
        return SOLUTION_REGION.sub(r"\2", self.code.get("answer", "")).rstrip()

    @property
    def worked_solution(self) -> list[NotebookNode]:
        """A copy of the solution's cells, in which the answer has no markers."""
        cells = copy.deepcopy(self.solution)
        for cell in cells:
            if "answer" in cell.metadata.get("tags", []):
                cell.source = self.answer
        return cells


@dataclass
class ExerciseSet:
    """One file of exercises. `preamble` holds its title, introduction and set-up code."""

    path: Path
    metadata: NotebookNode
    preamble: list[NotebookNode]
    exercises: list[Exercise]

    @property
    def number(self) -> str:
        """The set's name on the command line, such as "02" or "lab1"."""
        return self.path.stem.partition("-")[0]

    @property
    def type(self) -> str:
        """One of "set", "lab", "project" and "exam"."""
        return type_of(self.number)

    @property
    def is_chained(self) -> bool:
        """Whether an exercise may use the given code and the answers of those before it."""
        return self.type in ("lab", "project")

    def built_on_by(self, exercise: Exercise) -> list[Exercise]:
        """Return the exercises whose given code and answers this one may use."""
        if not self.is_chained:
            return []
        return list(itertools.takewhile(lambda other: other.id != exercise.id, self.exercises))


def _stub(region: re.Match[str]) -> str:
    indentation = region[1]
    return "".join(f"{indentation}{line}\n" for line in STUB.splitlines())
