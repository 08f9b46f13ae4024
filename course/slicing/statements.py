"""Split code cells into top-level statements, with the names that each one binds and uses.

A statement binds a name if it gives the name a value: by assignment, `def`, `class` or `import`.
`dependencies` uses these descriptions to choose the statements that must run.
"""

import ast
import contextlib
import re
import symtable
import threading
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from course.slicing.cell_text import UNPARSABLE, as_python

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
IMPORTS = (ast.Import, ast.ImportFrom)
ASSIGNMENTS = (ast.Assign, ast.AnnAssign)
# `from module import *` is recorded as binding this name.
STAR_IMPORT = "*"
# Neither catch_warnings nor, in Python 3.11, ast.parse is safe in two threads at once.
PARSING_LOCK = threading.Lock()
# This finds the names that code seems to bind, even if it is not valid Python.
SEEMS_BOUND = re.compile(
    r"^[ \t]*(?:def|class)[ \t]+(?P<defined>\w+)|^(?P<assigned>\w+)[ \t]*=", re.MULTILINE
)


@dataclass
class Statement:
    """One top-level statement of a cell. A cell that does not parse counts as one statement."""

    cell: str  # the cell's name
    source: str  # the code of the whole cell
    index: int  # the statement's position in the cell
    binds: set[str] = field(default_factory=set)
    uses: set[str] = field(default_factory=set)  # the names that it reads as it runs
    uses_later: set[str] = field(default_factory=set)  # those that its functions read when called
    may_change: set[str] = field(default_factory=set)  # those whose values it may alter in place
    replaces: bool = False  # whether the earlier values of `binds` stop mattering
    is_import: bool = False
    is_definition: bool = False
    parses: bool = True


def split(cell: str, source: str) -> list[Statement]:
    """Return the statements in `source`, which is the code of the cell named `cell`.

    Each statement's `source` is the cell as `cell_text` has made it into plain Python.
    """
    with PARSING_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as those about invalid escape sequences
        code = as_python(source)
        with contextlib.suppress(*UNPARSABLE):
            nodes = ast.parse(code).body
            return [_describe(cell, code, index, node) for index, node in enumerate(nodes)]
    # Whatever needs one of these names will run this cell, and so report its syntax error.
    names = {defined or assigned for defined, assigned in SEEMS_BOUND.findall(code)}
    return [Statement(cell, code, 0, binds=names, parses=False)]


def names_bound(statements: list[Statement]) -> set[str]:
    """Return the names to which any of the statements gives a value."""
    return {name for statement in statements for name in statement.binds}


def _describe(cell: str, source: str, index: int, node: ast.stmt) -> Statement:
    statement = Statement(cell, source, index)
    statement.is_import = isinstance(node, IMPORTS)
    statement.is_definition = isinstance(node, DEFINITIONS)
    try:
        code = ast.unparse(_ForSymbolTable().visit(node))
        table = symtable.symtable(code, "<cell>", "exec")
    except SyntaxError:  # such as a misplaced `nonlocal`; running it will report the error
        if isinstance(node, DEFINITIONS):
            statement.binds = {node.name}
        return statement
    _add_names(statement, table)

    if isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
        statement.binds.add(STAR_IMPORT)
    else:
        # A loop or an `if` may leave the earlier value as it was, so it does not replace it.
        statement.replaces = isinstance(node, DEFINITIONS + IMPORTS + ASSIGNMENTS)
    if not statement.is_definition:
        statement.uses |= statement.uses_later  # comprehensions run at once
        # `x += 1` needs the earlier x, though the symbol table lists it only as assigned.
        statement.uses |= statement.binds.intersection(_augmented(node))
    global_names = statement.uses | statement.uses_later
    statement.may_change |= global_names.intersection(_changed_in_place(node))
    return statement


def _add_names(statement: Statement, table: symtable.SymbolTable) -> None:
    """Record the global names that Python's symbol table lists for the statement."""
    for symbol in table.get_symbols():
        if symbol.is_assigned() or symbol.is_imported():
            statement.binds.add(symbol.get_name())
        if symbol.is_referenced():
            statement.uses.add(symbol.get_name())
    for symbol in _globals_of_inner_scopes(table):
        statement.uses_later.add(symbol.get_name())
        if symbol.is_assigned():
            statement.may_change.add(symbol.get_name())


class _ForSymbolTable(ast.NodeTransformer):
    """Rewrites comprehensions as generator expressions, whose variables have their own scope.

    From Python 3.12, `symtable` lists a comprehension's variables as if the cell bound them.
    This also removes `await`, which a cell may have outside any function.
    """

    def generic_visit(self, node: ast.AST) -> ast.AST:
        node = super().generic_visit(node)
        if isinstance(node, ast.Await):
            return node.value
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value], ast.Load()), node.generators)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        return node


def _globals_of_inner_scopes(table: symtable.SymbolTable) -> Iterator[symtable.Symbol]:
    for child in table.get_children():
        yield from (symbol for symbol in child.get_symbols() if symbol.is_global())
        yield from _globals_of_inner_scopes(child)


def _augmented(statement: ast.stmt) -> Iterator[str]:
    """Yield the `x` of each `x += ...`, at any depth."""
    for node in ast.walk(statement):
        if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            yield node.target.id


def _changed_in_place(statement: ast.stmt) -> Iterator[str]:
    """Yield the `x` of each `x[i] = ...`, `x.a = ...`, `x.append(...)` and `fill(x)`."""
    for node in ast.walk(statement):
        targets: list[ast.expr] = []
        if isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            targets = [node]
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            # A call whose value is not used must be there for what it changes.
            call = node.value
            targets = [*call.args, *(keyword.value for keyword in call.keywords)]
            if isinstance(call.func, ast.Attribute):
                targets.append(call.func)
        for target in targets:
            while isinstance(target, ast.Subscript | ast.Attribute):
                target = target.value
            if isinstance(target, ast.Name):
                yield target.id
