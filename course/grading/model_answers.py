"""Run the hidden tests on the book's model answers, as they would be run on a student's.

`grade` does this first, so that a broken test or a missing library never gives a whole class zeros.
"""

from course.grading.handout import Handout
from course.grading.programs import candidate_programs
from course.grading.runner import CAUSES, Runner
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from course.notebooks.cells import file_content
from course.notebooks.handouts import solution_notebook
from course.project import CourseError


def model_notebook(handout: Handout) -> StudentNotebook:
    """Return the homework's solutions, as if a student had handed them in."""
    solutions = read_notebook(file_content(solution_notebook(handout.homework)))
    return StudentNotebook(solutions, handout)


def check_model_answers(handout: Handout, runner: Runner) -> None:
    """Raise `CourseError` if a model answer fails its hidden test."""
    notebook = model_notebook(handout)
    with runner.worker() as worker:
        for exercise in handout.homework.automatic:
            given, names = handout.given_code[exercise.id], handout.tested_names[exercise.id]
            program = candidate_programs(notebook, exercise)[0]
            outcome = worker.run(exercise.code["grading"], given, program, names, hidden=False)
            if outcome.kind != "passed":
                raise CourseError(
                    f"the model answer to exercise {exercise.number} fails its grading cell here, "
                    f"so nobody was graded. {CAUSES[outcome.kind].capitalize()}: "
                    + outcome.describe(runner.limits)
                )
