"""Split cells into statements, and run statements in a namespace as a notebook would."""

import ast
import inspect
from collections.abc import Coroutine, Iterable
from typing import Any

from course.live.kernel import screen
from course.live.kernel.request import Cell
from course.slicing.statements import Statement, split

Namespace = dict[str, Any]
ALLOW_AWAIT = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT


def new_namespace() -> Namespace:
    """Return the names that a notebook starts with."""
    return {"__name__": "__main__", "display": _display}


def _display(*values: object) -> None:
    screen.current.display(*values)


def statements_of(cells: Iterable[Cell]) -> list[Statement]:
    """Return the statements of the cells, in order. Lines that need Jupyter become `pass`."""
    return [statement for cell in cells for statement in split(cell.name, cell.source)]


def node_of(statement: Statement) -> ast.stmt:
    """Return the statement's syntax tree, or raise SyntaxError if its cell does not parse."""
    return ast.parse(statement.source, statement.cell).body[statement.index]


def execute(statements: Iterable[Statement], namespace: Namespace) -> object:
    """Run the statements, and return the value of the last one if it is an expression."""
    value = None
    for statement in statements:
        node = node_of(statement)
        if isinstance(node, ast.Expr):
            code = compile(ast.Expression(node.value), statement.cell, "eval", ALLOW_AWAIT)
        else:
            code = compile(ast.Module([node], []), statement.cell, "exec", ALLOW_AWAIT)
        value = eval(code, namespace)
        if code.co_flags & inspect.CO_COROUTINE:
            value = _finish(value)
    return value


def _finish(coroutine: Coroutine[Any, None, object]) -> object:
    """Run a statement that has `await`. The page's Python cannot pause for the browser."""
    try:
        while coroutine.send(None) is None:
            pass
    except StopIteration as stop:
        return stop.value
    raise RuntimeError("This page cannot wait for what this `await` needs. Use a notebook.")
