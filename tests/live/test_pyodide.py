"""The package and the pages under WebAssembly, where NumPy's default integer has 32 bits."""

import importlib
import json
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from course.grading.worker.differences import VARYING_NAMES
from course.notebooks.wheel import build_wheel, repack_wheel
from tests import elsewhere
from tests.elsewhere import long_run, output_of, whole_page
from tests.miniature import copy_parts
from tests.support import require_program

PURE_PYTHON = ("comm", "ipywidgets", "pytest", "pluggy", "iniconfig", "mpmath")
# Later releases of Hypothesis have a compiled part.
HYPOTHESIS = ("hypothesis==6.131.0", "attrs", "sortedcontainers")
QUICK_TESTS = ["tests/test_rejection.py", "tests/discrete/test_tables.py"]


@pytest.fixture
def in_pyodide(pyodide_dir, tmp_path):
    node = require_program("node")
    for wheel in [build_wheel(tmp_path), *(repack_wheel(name, tmp_path) for name in PURE_PYTHON)]:
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(tmp_path / "libraries")
    script = Path(__file__).with_name("in_pyodide.mjs")
    return lambda code: output_of(node, script, pyodide_dir, code, cwd=tmp_path)


@pytest.mark.parametrize(
    "tests",
    [QUICK_TESTS, *(pytest.param([name], marks=long_run) for name in elsewhere.NUMERICAL_TESTS)],
    ids=" ".join,
)
def test_numerical_tests(in_pyodide, tmp_path, tests):
    copy_parts(["tests"], tmp_path)
    output_of(
        *elsewhere.UV,
        "pip",
        "install",
        "--target=libraries",
        "--no-deps",
        *HYPOTHESIS,
        cwd=tmp_path,
    )
    options = ["-q", "--noconftest", "--capture=sys", "-p", "no:faulthandler", *tests]
    options += ["-p", "no:cacheprovider", "--tb=short", *elsewhere.ON_NUMPY_2_0]
    output = in_pyodide(
        "import numpy, pytest\n"
        "assert numpy.array(1).itemsize == 4\n"
        f"assert pytest.main({options!r}) == 0"
    )
    assert " passed" in output


RQMC_DRAWS = """
import condbern
law = condbern.ConditionalBernoulli([0.2, 0.5, 0.7, 0.4, 0.3], 2)
print([condbern.rqmc_sample(law, 16, scheme=name, rng=1).tolist() for name in ("sobol", "array")])
"""


@pytest.mark.slow
def test_a_seed_gives_the_same_rqmc_draws_with_the_page_s_scipy(in_pyodide, capsys):
    in_page = in_pyodide(RQMC_DRAWS).splitlines()[-1]
    exec(RQMC_DRAWS, {})
    assert in_page == capsys.readouterr().out.splitlines()[-1]


DEPRECATED_IN_THE_PAGE = {
    "int(rng.binomial(3, 0.5, 1))": "x.item()",
    "np.trapz([1, 2])": "np.trapezoid",
    "np.quantile([1], 0.5, interpolation='lower')": "method=",
    "scipy.special.comb(3.5, 1, exact=True)": "The library says",
}
# These hold names that no answer would use.
UNCOMPARED = ("scipy.spatial.distance", "statistics")
NAMES_AND_MESSAGES = """
import importlib, json, numpy as np, scipy.special
from condbern.teaching import CheckFailed, run_function
found = {module: dir(importlib.import_module(module)) for module in MODULES}
for call in CALLS:
    try:
        run_function(eval(f"lambda rng: {call}"), seed=0)
    except CheckFailed as failure:
        found[call] = str(failure)
print(json.dumps(found))
"""


@pytest.mark.slow
def test_what_only_the_page_accepts_fails_its_check_or_is_known_to_the_grader(in_pyodide):
    modules = [m for m in VARYING_NAMES if m.islower() and m not in ("ndarray", "float64", "int")]
    modules = [module for module in modules if module not in UNCOMPARED] + ["numpy.random"]
    code = f"MODULES, CALLS = {modules}, {list(DEPRECATED_IN_THE_PAGE)}{NAMES_AND_MESSAGES}"
    found = json.loads(in_pyodide(code).splitlines()[-1])
    for call, advice in DEPRECATED_IN_THE_PAGE.items():
        assert advice in found[call]
    unknown = []
    for module in modules:
        known = dir(importlib.import_module(module)) + VARYING_NAMES.get(module, "").split()
        names = set(found[module]) - set(known) - sys.stdlib_module_names  # its own imports
        unknown += [f"{module}.{name}" for name in names if not name.startswith("_")]
    assert unknown == []


@long_run
@pytest.mark.parametrize("page", elsewhere.PAGES)
def test_page(in_pyodide, tmp_path, page):
    shutil.copy(elsewhere.RUNNER, tmp_path)
    name = whole_page(page, tmp_path)
    assert f"ran {name}" in in_pyodide(f"import run_notebooks; run_notebooks.main([{name!r}])")
