"""Put a test inside a function, so that its variables are not the student's.

A notebook has one set of variables. A check that loops over `p` would replace a student's helper of
that name, and would supply a `p` to an answer that reads it by mistake. `grade` does neither.
"""

import ast
import textwrap

from course.book.exercises import Exercise, ExerciseSet
from course.slicing.cell_text import UNPARSABLE
from course.slicing.early_reads import read_before_assignment
from course.slicing.statements import names_bound, split

FUNCTION_NAMES = {"check": "check_answer", "grading": "hidden_test"}


def in_a_function(exercise_set: ExerciseSet, exercise: Exercise, role: str) -> str:
    """Return the exercise's "check" or "grading" code as a function and its call.

    Code that has no variables, or would not mean the same in a function, is returned as it is.
    """
    test, function = exercise.code.get(role, ""), FUNCTION_NAMES[role]
    variables = names_bound(split(role, test))
    if not variables:
        return test
    try:
        # A name stays global if the test reads its earlier value, and then gives it a new one.
        read_first = variables.intersection(read_before_assignment(ast.parse(test).body, set()))
        shared = sorted(read_first & _names_before_test(exercise_set, exercise))
        head = f"def {function}():\n" + (f"    global {', '.join(shared)}\n" if shared else "")
        code = f"{head}{textwrap.indent(test.strip(), '    ')}\n\n\n{function}()"
        compile(code, function, "exec")  # A function may not hold `import *`, for example.
        # Indenting would alter a string that has several lines.
        is_same = _constants(code) == _constants(test)
    except UNPARSABLE:
        return test
    return code if is_same else test


def _names_before_test(exercise_set: ExerciseSet, exercise: Exercise) -> set[str]:
    """Return the names that have a value when the exercise's test begins."""
    exercises = [*exercise_set.built_on_by(exercise), exercise]
    cells = exercise_set.preamble + [cell for e in exercises for cell in e.statement]
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    sources += [e.answer for e in exercises]
    return names_bound([statement for source in sources for statement in split("code", source)])


def _constants(code: str) -> list[object]:
    return [node.value for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant)]
