"""Find the statements of a set's page that change a module's settings, and define no name.

Examples are `np.random.seed(0)` and `plt.rcParams["font.size"] = 8`. The slicer follows names, so
it cannot find these. `prerequisites` adds them.
"""

import ast
import re
from collections.abc import Iterator

from course.live.kernel.execution import node_of
from course.slicing.cell_text import UNPARSABLE
from course.slicing.statements import Statement

# The end of the dotted name of a function that is called for a lasting effect on its module.
SETTER = re.compile(
    r"(^|\.)(seed|set(?!p$)\w+|reset\w+|use|use_style|rc|rcdefaults|filterwarnings|simplefilter"
    r"|(rcParams|environ)\.update|path\.(append|insert))$"
)


def packages_by_name(statements: list[Statement]) -> dict[str, str]:
    """Return the package from which each imported name comes, such as "numpy" for `np`."""
    packages = {}
    for statement in statements:
        if statement.is_import:
            match node_of(statement):
                case ast.Import(aliases):
                    for alias in aliases:
                        package = alias.name.partition(".")[0]
                        packages[alias.asname or package] = package
                case ast.ImportFrom(str(module), aliases):
                    for alias in aliases:
                        packages[alias.asname or alias.name] = module.partition(".")[0]
    return packages


def settings_among(statements: list[Statement]) -> Iterator[tuple[Statement, set[str]]]:
    """Yield each statement that does nothing but change settings, with their packages."""
    packages = packages_by_name(statements)
    functions: dict[str, set[str]] = {}  # those of the page that only change settings

    def changed_by(block: list[ast.stmt]) -> set[str]:
        """Return the packages that a block changes, or none if it does anything else as well."""
        found: set[str] = set()
        for node in block:
            match node:
                case ast.Expr(ast.Call(ast.Name(name))) if name in functions:
                    changed = functions[name]
                case ast.Expr(ast.Constant()) | ast.Pass():
                    continue
                case ast.If(_, body, orelse) | ast.For(_, _, body, orelse):
                    changed = changed_by(body + orelse)
                case _:
                    root = _root_of_setting(node)
                    changed = {packages[root]} if root in packages else set()
            if not changed:
                return set()
            found |= changed
        return found

    for statement in statements:
        if (statement.uses | statement.uses_later).isdisjoint([*packages, *functions]):
            continue
        try:
            node = node_of(statement)
        except UNPARSABLE:
            continue
        if isinstance(node, ast.FunctionDef):
            functions[node.name] = changed_by(node.body)
        elif changed := changed_by([node]):
            yield statement, changed


def _root_of_setting(node: ast.stmt) -> str:
    """Return the `x` of `x.a = ...`, `x.a[i] = ...` or `x.a.seed(...)`, or "" for anything else."""
    match node:
        case ast.Expr(ast.Call(target)) if SETTER.search(ast.unparse(target)):
            pass
        case ast.Assign([target]) | ast.AugAssign(target) if not isinstance(target, ast.Name):
            pass
        case _:
            return ""
    return re.split(r"\W", ast.unparse(target))[0]
