"""The Python behind the editors, run here under the tests' own interpreter."""

import sys

import numpy as np
import pytest

from course.book.syntax import read_page
from course.live.kernel import session
from course.notebooks.handouts import published
from tests.elsewhere import PAGES, long_run
from tests.live.kernel_page import Page, settings_restored  # noqa: F401
from tests.support import ROOT

SEEDED = "import numpy as np\nrng = np.random.default_rng(1)"


@pytest.fixture
def run():
    return Page("answer").run


@pytest.fixture
def run_in_chapter():
    return Page("book").run


@pytest.mark.parametrize(
    ("before", "source", "printed"),
    [
        (["a = 1\nprint('noise')", "b = 1 / 0"], "a", "1\n"),
        (["k = 5", "squares = [k * k for k in range(3)]"], "k, squares", "(5, [0, 1, 4])\n"),
        (["y = 1 / 0"], "for n in [1]:\n    y = n\n    print(y)", "1\n"),
        (["y = 1"], "for n in [1]:\n    y += n\nprint(y)", "2\n"),
        (["count = 0\nfor n in [4]:\n    count += 1"], "n", "4\n"),
        (["y = 1"], "if False:\n    y = 2\ny", "1\n"),
        (["items = []", "items.append(1)", "print(items, 1 / 0)"], "items", "[1]\n"),
        (["def f():\n    return g", "g = 3"], "f()", "3\n"),
        (["x = 1", "def broken(:"], "x;", ""),
        ([], "%time x = (7\n%abs(4))\nx", "3\n"),
        ([], "```\n>>> if 1:\n...\xa0\xa0x = \u22121\n>>> x\n```", "-1\n"),
        (["async def f():\n    return 2", "x = await f()"], "x + await f()", "4\n"),
        ([], "%matplotlib inline\n1", f"{session.SKIPPED}\n1\n"),
    ],
)
def test_only_what_an_answer_needs_runs_first(run, before, source, printed):
    verdict = run(source, *before)
    assert (verdict["state"], verdict["printed"]) == ("ran", printed)


def test_a_character_that_cannot_be_repaired_is_named_with_its_line(run):
    verdict = run("x\xa0= 1\ny = x\xb2")
    assert "U+00B2" in verdict["message"] and verdict["line"] == 2


def test_an_error_names_only_the_innermost_line_of_the_check(run):
    verdict = run("def f():\n    1 / 0", check="def check_answer():\n    f()\ncheck_answer()")
    assert verdict["where"] == ["Line 2 of your code: 1 / 0", "Line 2 of the check: f()"]


def test_an_answer_starts_from_an_empty_namespace(run):
    run("left_over = 1")
    assert run("left_over")["name"] == "NameError"


def test_the_plot_style_is_set_only_for_an_answer_that_plots(run):
    set_up = "import math\nimport matplotlib\nraise RuntimeError('in place of use_style()')"
    assert run("math.pi", set_up)["state"] == "ran"
    assert run("matplotlib.rcParams", set_up)["name"] == "RuntimeError"


def test_a_helper_may_stand_in_a_later_answer_but_not_in_an_earlier_run(run):
    assert run("def f():\n    return g()", check="f()", after=["g = int"])["state"] == "passed"
    assert run("def f():\n    return g()", check="f()")["name"] == "NameError"


@pytest.mark.parametrize("place", ["own box", "above", "below"])
@pytest.mark.parametrize(
    "check",
    [
        "rho = 7\nassert f() == 1 and rho == 7",
        "for rho in 7, 8:\n    assert f() == 1",
        "def rho():\n    return 7\nassert (f(), rho()) == (1, 7)",
    ],
)
def test_a_helper_may_have_the_name_of_a_variable_of_the_check(run, place, check):
    boxes = {"own box": "", "above": "", "below": "", place: "def rho():\n    return 1\n"}
    answer = boxes["own box"] + "def f():\n    return rho()"
    for _ in range(2):
        assert run(answer, boxes["above"], after=[boxes["below"]], check=check)["state"] == "passed"


def test_an_answer_cannot_read_a_variable_of_the_check_since_it_cannot_in_grade(run):
    verdict = run("def f(size):\n    return n", check="n = 3\nassert f(n) == 3")
    assert (verdict["name"], verdict["line"]) == ("NameError", 2)


def test_run_shows_the_value_of_the_call_to_try_and_judges_nothing(run):
    verdict = run("def f(x):\n    return x + k", "k = 2", trial="f(1)")
    assert (verdict["state"], verdict["printed"]) == ("ran", "3\n")
    assert run("x = 1", trial="x / 0")["where"] == ["Line 1 of the call to try: x / 0"]


def test_run_has_an_rng_and_a_check_has_only_the_sets_own(run):
    assert run("rng.random() < 1", trial="")["printed"] == "True\n"
    assert run("rng", "rng = 'own'", trial="")["printed"] == "'own'\n"
    assert run("rng", check="pass")["name"] == "NameError"


def test_a_verdict_names_the_cells_that_ran_for_it(run, run_in_chapter):
    assert run("a + c", "a = 1", "b = 2", after=["c = 3"])["uses"] == ["cell 1", "cell 4"]
    assert run("b / 0", "a = 1", "b = 2")["uses"] == ["cell 2"]
    assert run_in_chapter("b", "a = 1", "b = 2")["uses"] == ["cell 1", "cell 2"]


def test_a_chapters_cell_continues_the_draws_above_it_however_often_it_runs(run_in_chapter):
    _, second, third = np.random.default_rng(1).random(3)
    above = [SEEDED, "print(rng.random())"]
    for _ in range(2):
        assert run_in_chapter("rng.random()", *above)["printed"] == f"{second}\n"
        assert run_in_chapter("rng.random()", *above, "rng.random()")["printed"] == f"{third}\n"


def test_a_chapters_cell_spawns_the_same_generator_each_time(run_in_chapter):
    expected = np.random.default_rng(1).spawn(1)[0].random()
    for _ in range(3):
        assert run_in_chapter("rng.spawn(1)[0].random()", SEEDED)["printed"] == f"{expected}\n"


def test_a_seed_added_to_a_cell_above_takes_effect(run_in_chapter):
    run_in_chapter("np.random.rand()", "import numpy as np")
    verdict = run_in_chapter("np.random.rand()", "import numpy as np\nnp.random.seed(0)")
    assert verdict["printed"] == f"{np.random.RandomState(0).rand()}\n"


def test_cells_above_run_again_only_from_the_first_that_changed(run_in_chapter):
    start, a, b = "log = []", "log.append('a')", "log.append('b')"
    run_in_chapter(b, start, a)
    for _ in range(2):
        assert run_in_chapter("''.join(log)", start, a, b)["printed"] == "'ab'\n"
    edited = "log = ['edited ']"
    assert run_in_chapter("''.join(log)", edited, a, b)["printed"] == "'edited ab'\n"


def test_a_chapters_cell_sees_no_names_from_its_last_run_or_from_below(run_in_chapter):
    run_in_chapter("x = 3", "x = 1", "x = 2\ny = 2")
    assert run_in_chapter("x", "x = 1")["printed"] == "1\n"
    assert run_in_chapter("y", "x = 1")["name"] == "NameError"


def test_an_error_in_a_cell_that_was_run_before_names_that_cell(run_in_chapter):
    faulty = "def f():\n    return 1 / 0"
    run_in_chapter(faulty)
    assert run_in_chapter("f()", faulty)["where"] == [
        "Line 2 of cell 1: return 1 / 0",
        "Line 1 of your code: f()",
    ]


def test_a_cell_above_that_failed_is_tried_again(run_in_chapter):
    for _ in range(2):
        assert run_in_chapter("1", "x = 0", "1 / x")["where"] == ["Line 1 of cell 2: 1 / x"]


def test_a_slider_is_skipped_above_and_still_works_after_another_cell_runs(monkeypatch):
    page = Page("book")
    monkeypatch.setattr("condbern.teaching.explore", page.session._explore)
    start = "from matplotlib.figure import Figure\nfrom condbern.teaching import explore"
    slider = "size = 1\nexplore(lambda n: Figure((n, size)), alt='Nothing.', n=[1, 2])"
    assert [message["type"] for message in page.send("run", "", start, slider)] == ["verdict"]
    page.run(slider, start)
    page.run(start)
    (frame,) = page.send("draw", slider, start, figure=0, position=[1])
    assert frame["output"]["data"]["text/plain"] == "Nothing. Shown for n = 2."


@pytest.mark.parametrize(
    ("source", "name", "line"),
    [
        ("x = 1\ndef f(:\n    pass", "SyntaxError", 2),
        ("def f():\nreturn 1", "IndentationError", 2),
        ("\nreturn 1", "SyntaxError", 2),
        ("import numpy as np\ndef f():\n    return np.stack([])", "ValueError", 3),
        ("\ndef f(): return f()", "RecursionError", 2),
        ("def f():\n    raise NotImplementedError", "CheckFailed", 2),
        ("import sys\nsys.exit()", "SystemExit", 2),
    ],
)
def test_an_error_points_to_the_students_line(run, source, name, line):
    verdict = run(source, "from condbern.teaching import run_function", check="run_function(f)")
    assert (verdict["name"], verdict["line"]) == (name, line)
    assert (
        verdict["where"][0] == f"Line {line} of your code: {source.splitlines()[line - 1].strip()}"
    )


def test_what_a_function_prints_is_shown_whatever_the_verdict(run):
    noisy = "def f():\n    print('here')"
    passed = run(noisy, check="f()\nprint('Good.')")
    assert (passed["printed"], passed["message"]) == ("here\n", "Good.")
    assert run(noisy, check="assert f()")["printed"] == "here\n"


def test_an_error_in_another_cell_names_that_cell(run):
    verdict = run("x", "y = 1\nx = y / 0")
    assert (verdict["line"], verdict["where"]) == (None, ["Line 2 of cell 1: x = y / 0"])


@long_run
@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("chapters/")])
def test_a_cell_prints_what_it_does_in_the_book_each_time(name, monkeypatch, capsys):
    for figure in ("explore", "live_figure"):
        monkeypatch.setattr(f"condbern.teaching.{figure}", lambda *_, **__: None)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: sys.modules["matplotlib.pyplot"].close())
    cells = [
        c.source for c in published(read_page(ROOT / f"{name}.md").cells) if c.cell_type == "code"
    ]
    page = Page("book")
    namespace = {"__name__": "__main__"}
    for index, source in enumerate(cells):
        exec(source, namespace)
        in_the_book = capsys.readouterr().out
        if in_the_book and "time" not in source and "seconds" not in source:
            for _ in range(2):
                assert page.run(source, *cells[:index])["printed"].startswith(in_the_book), source
