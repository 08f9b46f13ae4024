"""Every exercise accepts right answers, and rejects wrong ones with a message that teaches."""

import json

import matplotlib
import pytest

from condbern.teaching import CheckFailed, statistical_checks_made
from course.book.sets import all_set_paths, read_set
from course.live.kernel.execution import execute
from course.live.kernel.prerequisites import prerequisites
from course.live.kernel.request import Cell, Request
from course.notebooks.handouts import code_in
from tests.answer_files import answers_in
from tests.support import ROOT

matplotlib.use("Agg")

# A wrong answer may well divide by zero on its way to being wrong.
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

ALL_SETS = [read_set(path) for path in all_set_paths()]
SETS = [s for s in ALL_SETS if s.type == "set"]
GRADED = [(s, exercise) for s in ALL_SETS for exercise in s.exercises if exercise.auto_points]
RELEASED = json.loads((ROOT / "tests" / "format1" / "answers.json").read_text(encoding="utf-8"))
# tests/test_labs.py runs the labs' first calls.
WITH_FIRST_CALL = [
    (s, e) for s in ALL_SETS for e in s.exercises if e.first_call and s.type != "lab"
]


@pytest.fixture(autouse=True)
def _no_clock(monkeypatch):
    monkeypatch.setenv("CONDBERN_GRADING", "1")


def cases(verdict):
    for exercise_set, exercise in GRADED:
        own = ("model", exercise.answer) if verdict == "right" else ("starter", exercise.starter)
        found = [own, *answers_in("answers", exercise, verdict)]
        released = RELEASED.get(exercise_set.number, {}).get(exercise.id, exercise.answer)
        if verdict == "right" and released != exercise.answer:
            found.append(("released model", released))
        for how, code in found:
            name = f"set_{exercise_set.number}-{exercise.id}-{how}"
            yield pytest.param(exercise_set, exercise, how, code, id=name)


def namespace_with(exercise_set, exercise, answer):
    """Run the answer, after the given code and what it needs of earlier model answers."""
    namespace = {"__name__": "__main__"}
    for source in code_in(exercise_set.preamble):
        exec(source, namespace)
    sources = [*code_in(exercise.statement), answer]
    if exercise_set.is_chained:
        earlier = exercise_set.exercises[: exercise_set.exercises.index(exercise)]
        above = [source for e in earlier for source in [*code_in(e.statement), e.answer]]
        tests = [exercise.code.get("check", ""), exercise.code.get("grading", "")]
        check, trial = Cell("tests", "\n".join(tests)), Cell("trial", exercise.first_call)
        cells = [Cell(f"cell {n}", source) for n, source in enumerate(above)]
        own = Cell("own", "\n".join(sources))
        request = Request("run", "answer", own, check, trial, False, cells, [], 0, [])
        execute(prerequisites(request)[0], namespace)
    for source in sources:
        exec(source, namespace)
    return namespace


@pytest.mark.parametrize(("exercise_set", "exercise", "how", "answer"), list(cases("right")))
@pytest.mark.slow
def test_right_answer_passes(exercise_set, exercise, how, answer, capsys):
    checks_before = statistical_checks_made()
    for cell in ["grading", "check"]:
        namespace = namespace_with(exercise_set, exercise, answer)
        # The first cell's generator has no seed, so a verdict must not depend on it.
        namespace.pop("rng", None)
        exec(exercise.code[cell], namespace)
    assert "pass" in capsys.readouterr().out
    # At 1e-8 each, this keeps a false alarm under 1e-6.
    assert statistical_checks_made() - checks_before <= 100


@pytest.mark.parametrize(("exercise_set", "exercise", "how", "answer"), list(cases("wrong")))
@pytest.mark.slow
def test_wrong_answer_fails_and_not_by_ambush(exercise_set, exercise, how, answer):
    for cell in ["grading", "check"]:
        with pytest.raises(CheckFailed):
            exec(exercise.code[cell], namespace_with(exercise_set, exercise, answer))


@pytest.mark.parametrize(
    ("exercise_set", "exercise"), GRADED, ids=[f"set_{s.number}-{e.id}" for s, e in GRADED]
)
def test_exercise_is_complete(exercise_set, exercise):
    assert len(answers_in("answers", exercise, "right")) >= 1
    assert len(answers_in("answers", exercise, "wrong")) >= 2
    assert exercise.code["grading"] not in exercise.code["check"]
    assert exercise.first_call


@pytest.mark.parametrize(
    ("exercise_set", "exercise"),
    WITH_FIRST_CALL,
    ids=[f"set_{s.number}-{e.id}" for s, e in WITH_FIRST_CALL],
)
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_first_call_gives_a_value_with_the_model_answer(exercise_set, exercise):
    with matplotlib.rc_context():
        namespace = namespace_with(exercise_set, exercise, exercise.answer)
        assert eval(exercise.first_call, namespace) is not None


@pytest.mark.parametrize("exercise_set", SETS, ids=[f"set_{s.number}" for s in SETS])
def test_set_is_a_mix_with_hints(exercise_set):
    exercises = exercise_set.exercises
    assert len(exercises) >= 5
    assert all(exercise.hints for exercise in exercises)
    kinds = {exercise.kind for exercise in exercises}
    assert {"coding", "bug", "experiment"} <= kinds
    assert kinds & {"proof", "calculation"}
