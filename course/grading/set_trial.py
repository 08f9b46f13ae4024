"""Try a set for its author: do the model answers pass, and do the starters fail?

`check` reports every problem that is found here, and `assign` refuses to hand out a homework whose
model answers have one. The code runs as a student's would in `grade`. Each message gives the line
in the set's file, and says what to change.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from course.book.exercises import Exercise, ExerciseSet
from course.book.homework import Homework
from course.book.set_lines import SetLines
from course.grading.handout import Handout
from course.grading.model_answers import model_notebook
from course.grading.programs import candidate_programs
from course.grading.runner import Limits, Runner, Worker
from course.notebooks.handouts import code_in
from course.slicing.dependencies import needed
from course.slicing.statements import Statement, split

LAB_SECONDS = 600  # all of a lab's steps run as one test
# A starter with a bug may never end. That counts as failing, so we need not wait long.
STARTER_SECONDS = 5
TESTS = {
    "check": "the visible check (the cell tagged check)",
    "grading": "the hidden test (the cell tagged grading)",
}
# The worker quotes the line of an error in this form, if the name of its cell begins with "cell".
PLACE = re.compile(r"^(?P<cell>cell [\w ]+), line \d+: (?P<code>.*)$", re.MULTILINE)
COMPARING_CALL = re.compile(r"[\w.]*\b(?:isclose|allclose|array_equal)\(")
# The page supplies this to a suggested call, if the set does not.
GENERATOR = "rng = __import__('numpy').random.default_rng()"
MISSING_NAME_ADVICE = (
    "An answer or a test can use only the set's first code cell, the code in its own statement, "
    "and the answer. Is an import missing there, or is a name misspelt?"
)
MISSING_FILE_ADVICE = (
    "An exercise cannot read a file, since none goes with its handout. Put the data in its code."
)
UNWRITTEN_ADVICE = (
    "It raises NotImplementedError. The cell tagged answer must hold a whole solution, "
    "since the students' version is made from it."
)


@dataclass(frozen=True, order=True)
class Problem:
    """A mistake in a set, with its place."""

    file_name: str
    line: int
    text: str

    def __str__(self) -> str:
        return f"{self.file_name}, line {self.line}: " + self.text.replace("\n", "\n    ")


def problems_in(homework: Homework, *, with_starters: bool) -> list[Problem]:
    """Run the given code, the model answers, both tests and the suggested calls.

    `with_starters` also finds the tests that would pass the starter, or that ignore a comparison.
    """
    if problems := sorted(_syntax_errors(homework)):
        return problems
    with _worker(Limits(seconds=LAB_SECONDS) if homework.is_lab else Limits()) as worker:
        trial = _Trial(homework, worker)
        problems += [problem for one in homework.sets for problem in trial.of_model_answers(one)]
    if with_starters:
        with _worker(Limits(seconds=STARTER_SECONDS)) as worker:
            trial.worker = worker
            problems += [problem for one in homework.exercises for problem in trial.of_starter(one)]
    return sorted(problems)


@contextmanager
def _worker(limits: Limits) -> Iterator[Worker]:
    # The code is the book's own, so it needs no sandbox.
    with Runner(limits, isolate=False, private=[]) as runner, runner.worker() as worker:
        yield worker


def _syntax_errors(homework: Homework) -> Iterator[Problem]:
    """Yield the cells that are not Python. A starter may hold such a mistake on purpose."""
    for exercise_set in homework.sets:
        lines = SetLines(exercise_set)
        cells = [(exercise_set.exercises[0], code) for code in code_in(exercise_set.preamble)]
        for exercise in homework.exercises_from(exercise_set):
            own = [code for role, code in exercise.code.items() if role != "starter"]
            cells += [(exercise, code) for code in [*code_in(exercise.statement), *own]]
        for exercise, code in cells:
            runnable = code
            if code not in map(exercise.code.get, TESTS):  # a test may hold no magic, such as %time
                runnable = next((statement.source for statement in split("cell", code)), "")
            try:
                ast.parse(runnable)
            except SyntaxError as error:
                line = lines.of_cell(exercise, code) + (error.lineno or 1) - 1
                yield Problem(lines.file_name, line, f"this is not valid Python: {error.msg}.")


class _Trial:
    """Runs the code of a homework's exercises, and puts each failure into words."""

    def __init__(self, homework: Homework, worker: Worker) -> None:
        self.homework = homework
        self.worker = worker
        self.handout = Handout(homework)
        self.notebook = model_notebook(self.handout)
        self.lines = {one.number: SetLines(one) for one in homework.sets}

    def of_model_answers(self, exercise_set: ExerciseSet) -> Iterator[Problem]:
        first = exercise_set.exercises[0]
        sources = code_in(exercise_set.preamble)
        what = "the code before the first exercise fails."
        if exercise_set.type == "lab":
            what = "the lab does not run to its end with its model answers and their checks."
            for step in exercise_set.exercises:
                sources += code_in(step.statement)
                sources += [step.code.get(role, "") for role in ("answer", "check")]
        if failure := self._run(first, "pass", _statements(sources)):
            start = next(iter(sources), "")
            yield self._problem(first, start, f"{what}\n{failure}")
            return  # every exercise would fail in the same way
        for exercise in self.homework.exercises_from(exercise_set):
            if problem := self._first_problem(exercise):
                yield problem

    def of_starter(self, exercise: Exercise) -> Iterator[Problem]:
        if exercise.starter == exercise.answer:  # a lab's step that has only to be run
            return
        for role in TESTS:
            if role not in exercise.code:
                continue
            if not self._test(exercise, role, exercise.starter):
                text = (
                    f"{_name(exercise)}: {TESTS[role]} passes the starter, which is the code "
                    "that students begin with.\nMake it call the answer and compare the result "
                    "with the right one, in a case that the starter gets wrong."
                )
                yield self._problem(exercise, exercise.code[role], text)
            elif comparison := _unused_comparison(exercise.code[role]):
                lines = self.lines[exercise.set_number]
                line = lines.of_cell(exercise, exercise.code[role]) + comparison.lineno - 1
                text = (
                    f"{_name(exercise)}: {TESTS[role]} makes a comparison but ignores its result, "
                    f"so a wrong answer would pass.\nWrite: assert {ast.unparse(comparison)}"
                )
                yield Problem(lines.file_name, line, text)

    def _first_problem(self, exercise: Exercise) -> Problem | None:
        """Return only the first, since the later steps would mostly repeat it."""
        name = _name(exercise)
        if exercise.set_type != "lab":  # the whole of a lab has been run already
            given = [
                replace(s, cell=f"cell {s.cell}") for s in self.handout.given_code[exercise.id]
            ]
            if failure := self._run(exercise, "pass", given):
                return self._problem(exercise, "", f"{name}: its given code fails.\n{failure}")
            for role in TESTS:
                if role in exercise.code and (failure := self._test(exercise, role, None)):
                    text = f"{name}: the model answer fails {TESTS[role]}.\n{failure}"
                    return self._problem(exercise, exercise.code[role], text)
        if call := exercise.first_call:
            program = split("generator", GENERATOR) + self._program(exercise, exercise.answer, call)
            if failure := self._run(exercise, call, program):
                text = f'{name}: the call under "try" fails with the model answer.\n{failure}'
                return self._problem(exercise, "", text)
        return None

    def _test(self, exercise: Exercise, role: str, code: str | None) -> str:
        """Run a test on `code`, or with None on the model answer. Return why it failed, or ""."""
        test = exercise.code[role]
        program = self._program(exercise, exercise.answer if code is None else code, test)
        if not exercise.auto_points:  # `grade` never runs this check, so run it as the page does
            return self._run(exercise, test, program)
        if code is None:
            program = candidate_programs(self.notebook, exercise)[0]
        return self._run(exercise, test, self.handout.given_code[exercise.id], program)

    def _program(self, exercise: Exercise, code: str, test: str) -> list[Statement]:
        """Return an answer's statements, after all that they and the test need from above them."""
        exercise_set = self.homework.set_of(exercise)
        sources = code_in(exercise_set.preamble)
        for earlier in exercise_set.built_on_by(exercise):
            sources += [*code_in(earlier.statement), earlier.answer]
        above = _statements([*sources, *code_in(exercise.statement)])
        own = split("cell answer", code)
        names = {name for s in own + split("test", test) for name in s.uses | s.uses_later}
        return needed(above, names, end=len(above), own_cells={s.cell for s in above}) + own

    def _run(
        self,
        exercise: Exercise,
        test: str,
        given: list[Statement],
        answer: list[Statement] | None = None,
    ) -> str:
        """Run a test after the given code. Return why it failed, or "" if it passed."""
        names = set() if answer is None else self.handout.tested_names[exercise.id]
        is_check = test == exercise.code.get("check")
        outcome = self.worker.run(
            test, given, answer or [], names, hidden=False, as_student=is_check
        )
        if outcome.kind == "passed":
            return ""
        if outcome.kind == "unwritten":
            return UNWRITTEN_ADVICE
        sources = {statement.cell: statement.source for statement in [*given, *(answer or [])]}

        def in_the_file(place: re.Match[str]) -> str:
            lines = self.lines[exercise.set_number]
            line = lines.of_code(exercise, sources.get(place["cell"], ""), place["code"])
            return f"This happened on line {line}: {place['code']}"

        message = PLACE.sub(in_the_file, outcome.describe(self.worker.runner.limits))
        if message.startswith("NameError") and exercise.set_type != "lab":
            return f"{message}\n{MISSING_NAME_ADVICE}"
        if message.startswith("FileNotFoundError"):
            return f"{message}\n{MISSING_FILE_ADVICE}"
        return message or "It stopped with no message."

    def _problem(self, exercise: Exercise, cell: str, text: str) -> Problem:
        lines = self.lines[exercise.set_number]
        return Problem(lines.file_name, lines.of_cell(exercise, cell), text)


def _unused_comparison(test: str) -> ast.expr | None:
    """Return a comparison that stands alone, is only printed, or is in `assert (a == b, "why")`."""
    for node in ast.walk(ast.parse(test)):
        if isinstance(node, ast.Assert) and isinstance(node.test, ast.Tuple) and node.test.elts:
            return node.test.elts[0]  # a tuple is always true
        if isinstance(node, ast.Expr):
            values = [node.value]
            if isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "print":
                values = node.value.args
            for value in values:
                if isinstance(value, ast.Compare) or COMPARING_CALL.match(ast.unparse(value)):
                    return value
    return None


def _name(exercise: Exercise) -> str:
    return f"{exercise.name.lower()} ({exercise.title})"


def _statements(sources: list[str]) -> list[Statement]:
    return [s for n, source in enumerate(sources) for s in split(f"cell above {n}", source)]
