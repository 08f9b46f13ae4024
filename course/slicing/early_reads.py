"""Find the names whose earlier values a piece of code may need."""

import ast
from collections.abc import Iterator


def read_before_assignment(block: list[ast.stmt], assigned: set[str]) -> Iterator[str]:
    """Yield the names that a block may read before it assigns them.

    The names that it is sure to assign are added to `assigned`. We assume that the body of a
    `for` loop runs at least once.
    """
    for node in block:
        if isinstance(node, ast.For):
            yield from _names_read(node.iter) - assigned
            assigned.update(_names_assigned(node.target))
            yield from read_before_assignment(node.body, assigned)
            yield from read_before_assignment(node.orelse, assigned.copy())
        elif isinstance(node, ast.If | ast.While):
            yield from _names_read(node.test) - assigned
            yield from read_before_assignment(node.body, assigned.copy())
            yield from read_before_assignment(node.orelse, assigned.copy())
        else:
            yield from _names_read(node) - assigned
            if isinstance(node, ast.Assign):
                for target in node.targets:
                    assigned.update(_names_assigned(target))


def _names_read(node: ast.AST) -> set[str]:
    names = set()
    for inner in ast.walk(node):
        match inner:
            case ast.Name(name, ast.Load() | ast.Del()) | ast.AugAssign(ast.Name(name)):
                names.add(name)
    return names


def _names_assigned(target: ast.expr) -> set[str]:
    return {
        node.id
        for node in ast.walk(target)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }
