"""Remember the names that an answer adds to modules, as in `np.math = math`, and remove them.

Modules outlast a run. So an answer could pass because of a line that has since been deleted, and
then fail in `grade`. `session` removes such names before each answer. A name that was replaced, as
by `plt.title = "Draws"`, stays replaced until Python is restarted, as it does in a notebook.
"""

import ast
from collections.abc import Iterable, Iterator
from types import ModuleType

from course.live.kernel.execution import Namespace, node_of
from course.slicing.statements import Statement


class Additions:
    """The attributes that modules lacked before a statement that may assign them."""

    def __init__(self) -> None:
        self._added: list[tuple[ModuleType, str]] = []

    def watch(self, statements: Iterable[Statement], namespace: Namespace) -> Iterator[Statement]:
        """Yield the statements, for the caller to run in turn, and note what each may add."""
        for statement in statements:
            for node in ast.walk(node_of(statement)):
                if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                    module = _module_named_by(node.value, namespace)
                    if module and node.attr not in vars(module):
                        self._added.append((module, node.attr))
            yield statement

    def remove(self) -> None:
        """Take out of their modules all the names that have been noted."""
        while self._added:
            module, name = self._added.pop()
            vars(module).pop(name, None)


def _module_named_by(node: ast.expr, namespace: Namespace) -> ModuleType | None:
    """Return the module that a dotted name such as `np.random` stands for, if it is one."""
    found = None
    if isinstance(node, ast.Name):
        found = namespace.get(node.id)
    elif isinstance(node, ast.Attribute) and (parent := _module_named_by(node.value, namespace)):
        found = vars(parent).get(node.attr)
    return found if isinstance(found, ModuleType) else None
