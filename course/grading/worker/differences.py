"""Recognise an error that the student may never have seen, because their Python is not ours.

The book's pages have Python 3.12, NumPy 2.0, SciPy 1.14 and pandas 2.2. Colab and students' own
computers have other versions and more packages. `attempt` asks about each error, and the grader
then holds the score. A misspelt name is in none of these lists, and so is an ordinary error.

The lists come from comparing the page's libraries, and Python 3.13, with the pinned versions.
`tests/live/test_pyodide.py` repeats that comparison for the names in the page's modules.
"""

import ast
import contextlib
import importlib.util
import itertools
import linecache
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from types import TracebackType

import numpy as np

# The names that only some versions have, by the module or the class that has them.
VARYING_NAMES = {
    "numpy": "trapz in1d row_stack math product cumproduct alltrue sometrue msort",
    "numpy.fft": "helper",
    "numpy.linalg": "linalg",
    "ndarray": "itemset newbyteorder ptp tostring",
    "float64": "itemset newbyteorder ptp tostring",
    "scipy": "misc",
    "scipy.integrate": "quadrature romberg simps trapz cumtrapz AccuracyWarning",
    "scipy.linalg": "kron tri tril triu",
    "scipy.signal": "cascade cmplx_sort cwt daub morlet morlet2 qmf ricker",
    "scipy.spatial.distance": "kulczynski1 sokalmichener",
    "scipy.special": "btdtr btdtri clpmn lpmn lpn sph_harm",
    "scipy.stats": "binom_test find_repeats rvs_ratio_uniforms sampling trapz",
    "pandas": "read_gbq value_counts",
    "Series": "append backfill bool first iteritems last pad ravel swapaxes view",
    "DataFrame": "append applymap backfill bool first iteritems last pad swapaxes to_gbq",
    "Index": "format holds_integer is_boolean is_categorical is_floating is_integer is_interval "
    "is_numeric is_object sort",
    "int": "is_integer",
    "Fraction": "is_integer from_number",
    "copy": "replace",
    "functools": "Placeholder",
    "heapq": "heapify_max heappop_max heappush_max heappushpop_max heapreplace_max",
    "itertools": "batched",
    "math": "fma sumprod",
    "random": "binomialvariate",
    "Random": "binomialvariate",
    "statistics": "kde kde_random",
    "typing": "NoDefault ReadOnly TypeAliasType TypeIs override",
    "warnings": "deprecated",
}
# The keywords that only some versions take, by the function.
VARYING_KEYWORDS = {
    "reshape": "a newshape",
    "corrcoef": "bias ddof",
    "percentile": "interpolation",
    "quantile": "interpolation",
    "nanpercentile": "interpolation",
    "nanquantile": "interpolation",
    "ttest_ind": "permutations random_state",
    "correlation": "method",
    "fillna": "downcast method",
    "ffill": "downcast",
    "bfill": "downcast",
    "replace": "limit method",
    "groupby": "axis",
    "rolling": "axis",
    "expanding": "axis",
    "ewm": "axis",
    "read_csv": "delim_whitespace verbose",
}
MISSING_NAME = (
    re.compile(r"module '(?P<owner>[\w.]+)' has no attribute '(?P<name>\w+)'"),
    re.compile(r"cannot import name '(?P<name>\w+)' from '(?P<owner>[\w.]+)'"),
    re.compile(r"No module named '(?P<owner>[\w.]+)\.(?P<name>\w+)'"),
    re.compile(r"'(?:\w+\.)*(?P<owner>\w+)' (?:object )?has no attribute '(?P<name>\w+)'"),
)
UNKNOWN_KEYWORD = re.compile(r"(\w+)\(\) got (?:an unexpected|some positional-only) .*'(\w+)'")
# What a library says when it refuses something that an earlier version accepted.
REFUSALS = re.compile(
    r"(was|been|and) removed (in|from)|was a deprecated alias|np\.sum\(generator\)"
    r"|nonzero on 0d arrays|use 0 instead of None for minlength|search side must be one of"
    r"|numpy\.bool'? object cannot be interpreted|(slices, not|non-int of type) '?numpy\.bool"
    r"|Converting .* to a dtype (is )?not allowed|format string passed to Fraction\."
    r"|requires a Series, Index, ExtensionArray"
    r"|truth value of an empty array|binary mode of fromstring|out of bounds for u?int\d"
    r"|Unable to avoid copy|`exact=True` (is not supported|only supports)"
    r"|reshape\(\) missing 1 required positional argument: 'a'"
    r"|(argument must be .*|real number,) not 'Series'|real number, not Series"
    r"|Invalid value .* for dtype"
)
ARRAY_FOR_NUMBER = re.compile(r"only 0-dimensional arrays can be|is required, not numpy\.ndarray")
# From version 3, pandas ignores `table["x"][0] = 1`, with a warning that begins like this.
CHAINED_ASSIGNMENT = r"A value is (being|trying to be) set on a copy"
NEEDS_PACKAGE = "the code needs {}, which the grader does not have"
OTHER_PANDAS = "the code may work with an earlier version of pandas than the grader has"


def record_chained_assignments() -> list[object]:
    """Return a list that stays empty until pandas warns that it has ignored an assignment."""
    warned: list[object] = []

    def record(message: object, *details: object) -> None:
        if re.match(CHAINED_ASSIGNMENT, str(message)):
            warned.append(message)

    warnings.filterwarnings("default", CHAINED_ASSIGNMENT)
    vars(warnings)["showwarning"] = record
    return warned


def difference_behind(chain: list[BaseException], code: str) -> str:
    """Return why an error may be no fault of the student's, or "".

    `chain` is the error and its causes, and `code` is all the student's code. The words are ours
    or the student's, and never the error's, since that could quote a hidden test.
    """
    for error in chain:
        with contextlib.suppress(Exception):  # the student's own class of error may do anything
            if reason := _missing_package(error, code) or _other_version(error, chain):
                return reason
    return ""


def _missing_package(error: BaseException, code: str) -> str:
    if not isinstance(error, ModuleNotFoundError):
        return ""
    package = (error.name or "").partition(".")[0]
    # A wrong name inside one of these is a mistake. But `google`, say, is shared by many packages.
    if package in ("numpy", "scipy", "pandas", "matplotlib", "condbern"):
        return ""
    named = f"the package {package}" if package in re.findall(r"\w+", code) else "a package"
    return NEEDS_PACKAGE.format(named)


def missing_optional_package(statements: Iterable[ast.stmt]) -> str:
    """Return a reason if the code catches the failure to import a package that we lack, or "".

    The code then takes a path that the student, who had the package, may never have run.
    """
    nodes = (node for statement in statements for node in ast.walk(statement))
    tried = [inner for outer in nodes if isinstance(outer, ast.Try) for inner in outer.body]
    for node in tried:
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None) or node.names[0].name
            package = module.partition(".")[0]
            if package not in sys.modules and not importlib.util.find_spec(package):
                return NEEDS_PACKAGE.format(f"the package {package}")
    return ""


def _other_version(error: BaseException, chain: list[BaseException]) -> str:
    text = str(error)
    for pattern in MISSING_NAME:
        found = pattern.search(text)
        if found and found["name"] in VARYING_NAMES.get(found["owner"], "").split():
            name = f"{found['owner']}.{found['name']}"
            return f"the code uses {name}, which some versions have but the grader's does not"
    found = UNKNOWN_KEYWORD.search(text)
    if found and found[2] in VARYING_KEYWORDS.get(found[1], "").split():
        use = f"{found[1]}({found[2]}=...)"
        return f"the code uses {use}, which some versions accept but the grader's does not"
    if ARRAY_FOR_NUMBER.search(text) and not any(map(_converts_many_numbers, chain)):
        return (
            "the code uses an array of one number as a number, which earlier versions of NumPy "
            "accept but the grader's does not"
        )
    if REFUSALS.search(text):
        return "the code may work with earlier versions of the libraries than the grader has"
    if "pandas" in sys.modules and ("read-only" in text or _reads_series_by_position(error)):
        return OTHER_PANDAS
    return ""


def _tracebacks(error: BaseException) -> Iterator[TracebackType]:
    traceback = error.__traceback__
    while traceback:
        yield traceback
        traceback = traceback.tb_next


def _reads_series_by_position(error: BaseException) -> bool:
    """Return whether the error is from `series[0]`, which pandas 2 allows if no label is whole."""
    if not isinstance(error, KeyError) or not isinstance(error.args[0], int | np.integer):
        return False
    owners = (traceback.tb_frame.f_locals.get("self") for traceback in _tracebacks(error))
    series = [owner for owner in owners if isinstance(owner, sys.modules["pandas"].Series)]
    return any(one.index.dtype.kind not in "iuf" for one in series)


def _converts_many_numbers(error: BaseException) -> bool:
    """Return whether the array was seen to be of another size than 1, which no version accepts.

    NumPy's message is the same for every size. So the values that the student's failed operation
    was given are computed again.
    """
    tracebacks = list(_tracebacks(error))
    if not tracebacks:
        return False
    frame, offset = tracebacks[-1].tb_frame, tracebacks[-1].tb_lasti
    position = next(itertools.islice(frame.f_code.co_positions(), offset // 2, None))
    sizes = []
    with contextlib.suppress(Exception):
        tree = ast.parse("".join(linecache.getlines(frame.f_code.co_filename)))
        for operand in _operands(tree, position):
            code = compile(ast.Expression(operand), "<operand>", "eval")
            value = eval(code, {**frame.f_globals, **frame.f_locals})
            if isinstance(value, np.ndarray):
                sizes.append(value.size)
    return bool(sizes) and 1 not in sizes


def _operands(tree: ast.AST, position: tuple[int | None, ...]) -> list[ast.expr]:
    """Return the `x` of `f(x)` or of `a[i] = x`, if one of those is at the position."""

    def is_there(node: ast.expr) -> bool:
        return (node.lineno, node.end_lineno, node.col_offset, node.end_col_offset) == position

    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and len(node.args) == 1 and is_there(node):
            return node.args
        if isinstance(node, ast.Assign) and any(map(is_there, node.targets)):
            return [node.value]
        if isinstance(node, ast.AugAssign) and is_there(node.target):
            return [node.value]
    return []
