"""A student can type what a statement or hint says, with no import of their own."""

import ast
import builtins
import re
import sys

import matplotlib
import matplotlib.pyplot as plt
import pytest
import scipy

import condbern
import condbern.teaching
from course.book.sets import all_set_paths, read_set
from course.book.syntax import walk
from course.notebooks.handouts import code_in

matplotlib.use("Agg")

SETS = [s for s in map(read_set, all_set_paths()) if s.type != "exam"]
EXPERIMENTS = [
    pytest.param(s, exercise, id=f"set_{s.number}-{exercise.id}")
    for s in SETS
    for exercise in s.exercises
    if s.type == "set" and exercise.kind == "experiment"
]
# Mentioning one of these does not make it the student's own variable. It has to be imported.
LIBRARY_NAMES = {
    *sys.stdlib_module_names,
    *scipy.__all__,
    *condbern.__all__,
    *condbern.teaching.__all__,
    *["condbern", "matplotlib", "np", "numpy", "plt", "rng", "scipy"],
}
# A hint gives these for students who work in R.
R_FUNCTIONS = {"system.time"}
# The name at the start of `name.attribute` or `name(...)`.
USED_NAME = re.compile(r"(?<![\w.])([A-Za-z_]\w*)(?=\.[A-Za-z_]|\()")


def each_set(test):
    return pytest.mark.parametrize("exercise_set", SETS, ids=lambda s: f"set_{s.number}")(test)


def inline_code_in(cells):
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    return [node.content for text in texts for node in walk(text) if node.type == "code_inline"]


def names_bound_by(sources):
    """Return the names that code imports, defines, assigns or takes as parameters."""
    names = set()
    for source in sources:
        try:
            tree = ast.parse(source)
        except SyntaxError:
            continue  # Inline code may be only a part of a statement.
        for node in ast.walk(tree):
            match node:
                case ast.alias(name, alias):
                    names.add((alias or name).partition(".")[0])
                case ast.FunctionDef(name) | ast.ClassDef(name) | ast.arg(name):
                    names.add(name)
                case ast.Name(name, ast.Store()):
                    names.add(name)
    return names


def undefined_names(inline_code, given_code):
    """Return the names that inline code calls or looks into, but that nothing has defined."""
    used = {name for code in set(inline_code) - R_FUNCTIONS for name in USED_NAME.findall(code)}
    # Prose introduces a variable by naming it alone, or by assigning it.
    introduced = {*inline_code, *names_bound_by(inline_code)} - LIBRARY_NAMES
    return used - introduced - names_bound_by(given_code) - set(dir(builtins))


def test_a_name_that_is_only_mentioned_is_found():
    mentioned = ["condbern", "condbern.thorisson(p, q)", "math.comb(5, 2)", "risks(z)"]
    introduced = ["pairs", "pairs.cost", "law = f(w)", "law.pmf(np.sum(w.T))", "len(w)"]
    given = ["import numpy as np", "def f(w): ..."]
    assert undefined_names(mentioned + introduced, given) == {"condbern", "math", "risks"}


@each_set
def test_the_first_cell_makes_a_generator(exercise_set):
    first_cell = code_in(exercise_set.preamble)[0]
    assert re.search(r"^rng = np\.random\.default_rng\(", first_cell, re.MULTILINE)


@each_set
def test_every_name_in_a_statement_or_hint_is_defined(exercise_set):
    given = code_in(exercise_set.preamble)
    missing = {}
    for exercise in exercise_set.exercises:
        own = [*code_in(exercise.statement), exercise.starter]
        inline_code = inline_code_in([*exercise.statement, *exercise.hints])
        if names := undefined_names(inline_code, given + own):
            missing[exercise.number] = names
        if exercise_set.type != "set":  # The steps of a lab or project build on each other.
            given += own
    assert not missing


@pytest.mark.parametrize(("exercise_set", "exercise"), EXPERIMENTS)
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.slow
def test_an_experiment_stands_alone_and_seeds_its_own_generator(exercise_set, exercise):
    namespace = {"__name__": "__main__"}
    with matplotlib.rc_context():
        for source in code_in(exercise_set.preamble):
            exec(source, namespace)
        # The first cell's generator has no seed, so a solution that used it would print new
        # numbers in every build.
        del namespace["rng"]
        for source in code_in([*exercise.statement, *exercise.worked_solution]):
            exec(source, namespace)
            plt.close("all")
