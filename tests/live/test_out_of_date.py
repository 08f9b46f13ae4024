"""Which edits make a result out of date. The page decides that without Python."""

import pytest

from tests.browsing import loopback_only, serving
from tests.support import ROOT

SET_UP = "import numpy as np\nrng = np.random.default_rng()"
HELPER = "def helper(x):\n    return np.sqrt(x) * inner()\n\nTABLE = [1, 2]"
ANSWER = '''\
def solve(n, p=0.5):
    """The word draws in a string is no variable."""
    x = [helper(k) for k in range(n)]
    print(f"{label}")
    return sum(x) + TABLE[0] + np.mean(x, axis=0)
'''
CHECK = "rng = np.random.default_rng(1)\nfor y in (1, 2):\n    check_close(solve(y), rng.random())"
CELLS = {
    "set-up": SET_UP,
    "first": "def inner():\n    return 1\nlabel = 'a'",
    "helpers": HELPER,
    "between": "def unrelated():\n    pass",
    "later": "",
}
CHANGE_SINCE = """async ([then, now, ran]) => {
    const { basisOf, changeSince } = await import("./basis.js");
    return changeSince(JSON.parse(JSON.stringify(basisOf(then, ran))), now);
}"""


def program(cells, check=CHECK, kind="answer"):
    *before, later = [{"name": name, "source": source} for name, source in cells.items()]
    cell = {"name": "own", "source": ANSWER}
    return {"kind": kind, "cell": cell, "check": check, "before": before, "after": [later]}


@pytest.fixture(scope="module")
def change_since(browser):
    with serving(ROOT / "course" / "live" / "scripts") as url, browser.new_context() as context:
        page = loopback_only(context)
        page.goto(url)

        def compare(now, then=None, ran=("set-up", "first", "helpers")):
            return page.evaluate(CHANGE_SINCE, [then or program(CELLS), now, list(ran)])

        yield compare


@pytest.mark.parametrize(
    "source",
    [
        "def helper(x):\n    return 0",
        "@cache\nasync def helper(x): pass",
        "class helper: pass",
        "def inner():\n\treturn 2",  # which only the helper calls
        "    def helper(x):\n        return 0",
        ">>> helper = abs",
        "a = (1,\ndef helper(x):\n    return 0",
        "helper = lambda x: 0",
        "a = helper = abs",
        "a, (b, helper) = 1, (2, abs)",
        "a = 1; helper: object = abs",
        "if a:\n    pass\nelse: helper = abs",
        "for helper in (abs, int):\n    pass",
        "with open('a') as helper:\n    pass",
        "print(helper := abs)",
        "del helper",
        "sum = 0",
        "label = 'b'",
        "TABLE[0] = 5",
        "TABLE += [3]",
        "TABLE.reverse()",
        "rng.shuffle(TABLE)",
        "def change():\n    global TABLE\n    TABLE = []",
        "from math import (\n    cos,\n    sin as helper,\n)",
        "import math as np",
        "from math import *",
    ],
)
def test_a_new_definition_that_would_replace_one_in_use(change_since, source):
    assert change_since(program({**CELLS, "between": source})) != ""


@pytest.mark.parametrize(
    "source",
    [
        "",
        "def other(helper):\n    TABLE = helper(1)\n    return TABLE",
        "n, p, x, k, y, axis, mean, draws = range(8)",  # The answer's own, or not variables.
        "rng = np.random.default_rng(3)\nrng.shuffle(a)",  # The check makes its own.
        "def solve(n): pass",  # The answer comes later, and replaces it.
        "import numpy as np\nimport math",
        "print(helper(2), TABLE)\nhelper(3)\nnp.random.seed(0)",
        "a = dict(helper=1, TABLE=TABLE)\nb = helper == 2",
        "a = [helper for helper in TABLE]",
        "# helper = 1\n'''\nhelper = 2\n'''",
    ],
)
def test_an_unrelated_edit_changes_nothing(change_since, source):
    assert change_since(program({**CELLS, "between": source})) == ""


@pytest.mark.parametrize("ran", [("set-up", "first", "helpers"), ()], ids=["known", "not stored"])
def test_a_helper_that_is_emptied_is_named(change_since, ran):
    for name in ("helpers", "first"):
        assert f"the code of {name}," in change_since(program({**CELLS, name: ""}), ran=ran)


def test_a_later_box_matters_only_if_it_supplied_a_name(change_since):
    edited = program({**CELLS, "later": f"{HELPER}\nsum = 0\nimport math as np"})
    assert change_since(edited) == ""
    moved = {**CELLS, "helpers": "", "later": HELPER}
    ran = ("set-up", "first", "later")
    assert change_since(program(moved), program(moved), ran) == ""
    assert "later" in change_since(program({**moved, "later": ""}), program(moved), ran)


def test_a_box_that_only_repeats_an_import_is_unrelated(change_since):
    then = program({**CELLS, "between": "import numpy as np\na = 1"})
    assert change_since(program(CELLS), then, ("first", "helpers", "between")) == ""


def test_a_variable_of_the_check_does_not_hide_a_new_helper(change_since):
    check = f"helper = 1\n{CHECK}"
    now = program({**CELLS, "between": "def helper(x):\n    return 0"}, check)
    assert "between" in change_since(now, program(CELLS, check))


def test_a_new_version_of_the_check(change_since):
    assert "check has been updated" in change_since(program(CELLS, check=f"{CHECK}\nmore()"))


def test_a_chapters_cell_rests_on_every_cell_above_it(change_since):
    then = program(CELLS, kind="book")
    assert "between" in change_since(program({**CELLS, "between": "a = 1"}, kind="book"), then)
    assert change_since(program({**CELLS, "later": "a = 1"}, kind="book"), then) == ""
