"""Output, settings, advice and late packages in the kernel, under the tests' own interpreter."""

import random
import sys
import zipfile

import numpy as np
import pytest

from course.live.kernel import screen
from course.live.kernel.printing import MAX_CHARACTERS
from course.live.kernel.standard_library import NoKeyboard
from course.live.kernel.wheels import WheelFinder
from tests.live.kernel_page import Page, printed_by, settings_restored  # noqa: F401

IMPORTS = """\
import random, warnings, decimal
import numpy as np
import matplotlib.pyplot as plt
from numpy.random import seed"""
WRAPPING_CHECK = """\
from condbern.teaching import CheckFailed
try:
    f()
except Exception as error:
    raise CheckFailed("It raised.") from error"""


def run(*cells, kind="answer", **more):
    return Page(kind).run(*cells, **more)


@pytest.mark.parametrize(
    ("pieces", "shown"),
    [
        (["abc\rX"], "Xbc"),
        (["one\r\ntwo\r\n"], "one\ntwo\n"),
        (["kept\n", "10%", "\r", "20%", "\n"], "kept\n20%\n"),
        (["ab", "\b", "c\b\b\b\bd"], "d"),
        (["🎲🎲", "\r", "x"], "x🎲"),
        (["\x1b[31mred\x1b[0m"], "red"),
        (["a long line", "\r\x1b[Kshort"], "short"),
        (["a long line", "\rshort\x1b[0K"], "short"),
        (["\x1b[?25la long line", "\x1b[2K\rshort"], "short"),
    ],
)
def test_control_characters_act_as_in_a_notebook(pieces, shown):
    assert run(f"for piece in {pieces!r}: print(piece, end='')")["printed"] == shown


def test_overwritten_text_uses_up_neither_the_limit_nor_the_page():
    code = "for i in range(20_000): print(f'\\rround {i}', end='')\nprint('\\nresult')"
    messages = Page("answer").send("run", code)
    assert printed_by(messages) == "round 19999\nresult\n"
    assert len(messages) < 2000


@pytest.mark.parametrize("end", ["\n", " "])
@pytest.mark.parametrize("count", [4000, 50_000])
def test_long_output_keeps_its_beginning_and_its_end(end, count):
    whole = "".join(f"{i}{end}" for i in range(count))
    printed = run(f"for i in range({count}): print(i, end={end!r})")["printed"]
    if len(whole) <= MAX_CHARACTERS:
        assert printed == whole
    else:
        head, rest = printed.split("\n[")
        left_out, tail = rest.split(" characters are left out here.]\n")
        assert whole.startswith(head) and whole.endswith(tail) and len(tail) >= 5000
        assert len(head) + int(left_out.replace(",", "")) + len(tail) == len(whole)
        assert len(printed) < 1.3 * MAX_CHARACTERS


@pytest.mark.parametrize("step", ["print('x' * 100_000)", "plt.figure(figsize=(1, 1)); plt.show()"])
def test_endless_output_is_stopped_even_if_errors_are_caught(step, monkeypatch):
    monkeypatch.setattr(screen, "ENDLESS_FIGURES", 3)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: screen.current.show_open_figures())
    verdict = run(f"while True:\n    try: {step}\n    except Exception: pass", IMPORTS)
    assert (verdict["state"], verdict["line"]) == ("error", 2)
    assert "a loop that never ends" in verdict["message"]


def test_a_plot_is_shown_before_the_error_that_follows_it():
    messages = Page("answer").send("run", "print('a', end='')\nplt.plot([1])\n1 / 0", IMPORTS)
    text, picture, verdict = messages
    assert text["output"]["text"] == "a" and "image/png" in picture["output"]["data"]
    assert verdict["name"] == "ZeroDivisionError"


def test_a_huge_figure_is_drawn_with_fewer_pixels():
    picture, _ = Page("answer").send(
        "run", "plt.figure(figsize=(200, 200)).add_subplot();", IMPORTS
    )
    assert 500 < picture["output"]["metadata"]["image/png"]["width"] <= 1000


FIRST_DRAW = np.random.RandomState(0).rand()
SETTINGS = [
    ("np.random.seed(0)", "np.random.rand()", FIRST_DRAW),
    ("seed(0)", "np.random.rand()", FIRST_DRAW),
    ("def fix():\n    np.random.seed(0)\nfix()", "np.random.rand()", FIRST_DRAW),
    ("n = 0\nif True:\n    random.seed(n)", "random.random()", random.Random(0).random()),
    ("plt.rcParams['font.size'] = 31", "plt.rcParams['font.size']", 31.0),
    ("plt.rc('font', size=31)", "plt.rcParams['font.size']", 31.0),
    ("np.set_printoptions(precision=2)", "print(np.array([1 / 3]))", "[0.33]"),
    ("warnings.simplefilter('ignore')", "warnings.warn('noise'); 1", 1),
    ("np.seterr(all='ignore')", "float(np.log(0))", "-inf"),
]


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("kind", ["answer", "book"])
@pytest.mark.parametrize(("setting", "source", "expected"), SETTINGS)
def test_a_setting_above_holds_for_each_run_until_it_is_deleted(kind, setting, source, expected):
    page = Page(kind)
    for above in ("pass", setting, setting, "pass", setting):
        printed = page.run(source, IMPORTS, above, "unrelated = 1")["printed"]
        assert (printed == f"{expected}\n") == (above == setting), (above, printed)


@pytest.mark.parametrize("kind", ["answer", "book"])
def test_a_global_generator_with_no_seed_gives_new_numbers(kind):
    page = Page(kind)
    for source in ("np.random.rand()", "random.random()"):
        assert len({page.run(source, IMPORTS)["printed"] for _ in range(3)}) == 3


@pytest.mark.parametrize(("module", "name"), [(np.random, "np.random"), (random, "random")])
def test_assigning_to_seed_breaks_only_the_code_that_calls_it(module, name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(module, "seed", module.seed)  # so that it is put back
        page = Page("answer")
        page.run(f"{name}.seed = 0", IMPORTS)
        assert page.run("1 + 1")["printed"] == "2\n"
        assert page.run(f"{name}.seed(0)", IMPORTS)["line"] == 1


def test_help_still_works_after_exit(monkeypatch):
    monkeypatch.setattr(sys, "stdin", NoKeyboard())
    page = Page("answer")
    assert page.run("exit()")["name"] == "SystemExit"
    assert not sys.stdin.isatty()  # `help` asks this.


@pytest.mark.parametrize(
    ("addition", "use"),
    [
        ("np.math = math", "np.math.comb(4, 2)"),
        ("if True:\n    np.random.uniforms, n = np.random.rand, 1", "np.random.uniforms()"),
        ("def patch():\n    np.float = float\npatch()", "np.float(1)"),
    ],
)
def test_a_check_does_not_pass_because_of_a_deleted_addition_to_a_module(addition, use):
    page, imports = Page("answer"), "import math, numpy as np"
    assert page.run(f"{addition}\n{use}", imports, check="pass")["state"] == "passed"
    assert page.run(use, imports, check="pass")["name"] == "AttributeError"


def test_a_check_says_that_it_skips_another_boxs_setting_as_the_grader_does():
    verdict = run("x = np.random.rand()", IMPORTS, "\nseed(0)", check=f"assert x != {FIRST_DRAW}")
    assert verdict["state"] == "passed" and "Line 2 of cell 2 changes a" in verdict["printed"]


def test_another_boxs_plots_and_experiments_are_not_taken_for_settings():
    other = (
        "def study():\n    np.random.seed(0)\n    1 / 0\nstudy()\nplt.plot(1 / 0)\nplt.setp(1 / 0)"
    )
    assert run("plt, np", IMPORTS, other)["uses"] == ["cell 1"]


@pytest.mark.parametrize("check", ["f()", WRAPPING_CHECK])
@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("np.int64([1]).astype(np.int32, casting='safe')", ".astype(int)"),
        ("np.random.randint(2**40, dtype=np.int32)", "rng.integers(low, high, dtype=np.int64)"),
        ("np.int32([1]) + 2**40", "dtype=np.int64"),
        ("np.random.poisson(1e30)", "rng.poisson(lam)"),
        ("np.unravel_index(5, (2**40, 2**40))", "work in batches"),
        ("np.ravel_multi_index((1, 1), (2**40, 2**40))", "work in batches"),
        ("len(range(2**70))", "length of a list or a range"),
        ("np.zeros((2**40, 2**40))", "work in batches"),
        ("raise MemoryError", "a loop that never ends"),
        ("f()", "fill the cache"),
        ('raise RuntimeError("can\'t start new thread")', "cannot start threads"),
        ("raise OSError(138, 'emscripten does not support processes')", "other processes"),
        ("import no_such_module", "This page has NumPy, SciPy, condbern"),
        ("raise ModuleNotFoundError(name='pandas')", "This site cannot supply pandas"),
    ],
)
def test_an_error_that_comes_from_the_browser_gets_advice(line, advice, check):
    verdict = run(f"def f():\n    {line}", "import numpy as np", check=check)
    assert advice in verdict["message"] and verdict["line"] == 2


@pytest.mark.parametrize(
    "line", ["np.ones(1).astype(int, casting='safe')", "math.exp(1000)", "np.zeros(-1)"]
)
def test_other_errors_are_not_blamed_on_32_bits(line):
    verdict = run(line, "import math, numpy as np")
    assert verdict["state"] == "error" and "32 bits" not in verdict["message"]


@pytest.mark.filterwarnings("default")
def test_a_warning_of_overflow_gets_advice():
    printed = run("np.int32(2**30) * np.int32(4);", "import numpy as np")["printed"]
    assert "RuntimeWarning: overflow" in printed and "dtype=np.int64" in printed


@pytest.fixture
def late(tmp_path, monkeypatch):
    """A page that can fetch the package `made_up`, and the function that brings its wheel."""
    wheel = tmp_path / "made_up.whl"
    package = {"name": "Made-up", "wheels": [str(wheel)], "modules": ["made_up"]}
    finder = WheelFinder([], str(tmp_path), [package])
    monkeypatch.setattr(sys, "meta_path", [finder, *sys.meta_path])

    def fetch():
        with zipfile.ZipFile(wheel, "w") as archive:
            archive.writestr("made_up/__init__.py", "value = 7")

    yield Page("answer", finder), fetch
    sys.modules.pop("made_up", None)


@pytest.mark.parametrize(
    "body",
    [
        "import made_up; return made_up.value",
        "return __import__('made' + '_up').value",
        "try: from made_up import value\n    except: value = 0\n    return value",
    ],
)
def test_an_import_asks_for_its_package_and_gives_no_verdict_until_it_has_come(late, body):
    page, fetch = late
    source, check = f"def f():\n    {body}", "assert f() == 7"
    asked = [{"type": "needs", "package": "Made-up", "action": "run"}]
    assert page.send("run", source, check=check) == asked
    fetch()
    assert page.run(source, check=check)["state"] == "passed"


def test_a_package_that_could_not_be_fetched_is_no_failure_of_the_answer(late):
    page, _ = late
    source, unavailable = "def f():\n    import made_up", {"Made-up": "No connection."}
    verdict = page.run(source, check=WRAPPING_CHECK, unavailable=unavailable)
    assert (verdict["state"], verdict["message"]) == ("error", "No connection.")


def test_a_failures_plot_waits_for_its_package_while_other_code_runs(late):
    page, fetch = late
    check = """\
from condbern.teaching import CheckFailed
raise CheckFailed("Wrong.", lambda axes: axes.plot([__import__("made_up").value, y], label="y"))"""
    verdict, needs = page.send("run", "y = 1", check=check)
    assert (verdict["state"], needs["action"]) == ("failed", "plot")
    (note,) = page.send("plot", "y = 1", unavailable={"Made-up": "No connection."})
    assert note["part"] == "check" and "not shown. No connection." in note["output"]["text"]

    page.send("run", "y = 1", check=check)
    page.run("another = 1", "in_another_box = 1")
    fetch()
    (picture,) = page.send("plot", "y = 1")
    assert "image/png" in picture["output"]["data"]
