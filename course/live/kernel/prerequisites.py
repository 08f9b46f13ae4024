"""Choose the statements of a set's page that must run before one answer and its check.

Answers are not run in order as a chapter's cells are, because a check must agree with `grade`, and
must not wait for Matplotlib or fail because of another exercise's code. So `session` starts from
an empty namespace, and runs only what the grader's own slicer, `course.slicing`, finds is needed.
"""

import ast
import sys

from course.live.kernel.execution import node_of, statements_of
from course.live.kernel.request import Cell, Request
from course.live.kernel.side_effects import packages_by_name, settings_among
from course.slicing.cell_text import UNPARSABLE
from course.slicing.dependencies import needed
from course.slicing.early_reads import read_before_assignment
from course.slicing.statements import Statement

# These functions show their arguments, and do not change them.
OUTPUT_FUNCTIONS = ("print", "display", "explore")


def prerequisites(request: Request) -> tuple[list[Statement], list[Statement]]:
    """Return what the answer and its check need. Later cells supply only missing names.

    A statement above that only changes a setting, such as a seed, is included for a plain run.
    `grade` skips it, so a check must too. The second list holds those that were skipped.
    """
    before = _analyse(request.before)
    own = _analyse([request.cell, request.trial])
    check = _analyse([request.check])
    after = _analyse(request.after)
    page = [*before, *own, *after]
    cell_names = {statement.cell for statement in page}

    def needed_for(names: set[str], position: int) -> set[int]:
        """Return the `id` of each statement that gives the names their values at a position."""
        found = needed(page, names, end=position, own_cells=cell_names)
        return {id(statement) for statement in found}

    used_by_functions = {name for statement in own for name in statement.uses_later}
    chosen = needed_for(used_by_functions | _names_taken_by(check), len(before) + len(own))
    for position, statement in enumerate(own, start=len(before)):
        chosen |= needed_for(statement.uses, position)

    skipped = []
    imported = [statement for statement in page if id(statement) in chosen] + own + check
    in_use = set(packages_by_name(imported).values())
    positions = {id(statement): position for position, statement in enumerate(before)}
    for statement, packages in settings_among(before):
        if id(statement) in chosen:
            continue
        if not request.check.source and packages <= in_use | sys.stdlib_module_names | {"numpy"}:
            chosen.add(id(statement))
            chosen |= needed_for(statement.uses, positions[id(statement)])
        elif request.check.source and packages & (in_use | {"sys", "warnings"}) - {"condbern"}:
            skipped.append(statement)

    if any(_is_for_plotting(statement) for statement in page if id(statement) in chosen):
        # The first cell calls `use_style()`. That defines no name, so the slicer cannot find it.
        for position, statement in enumerate(before):
            if statement.cell == before[0].cell and not statement.binds:
                chosen.add(id(statement))
                chosen |= needed_for(statement.uses, position)
    to_run = [statement for statement in before + after if id(statement) in chosen]
    return to_run, [statement for statement in skipped if id(statement) not in chosen]


def _names_taken_by(check: list[Statement]) -> set[str]:
    """Return the names that a check reads from the page. Its own variables are kept apart."""
    taken: set[str] = set()
    its_own: set[str] = set()
    for statement in check:
        taken |= statement.uses - its_own
        if statement.replaces:
            its_own |= statement.binds
    return taken | {name for statement in check for name in statement.uses_later} - its_own


def _is_for_plotting(statement: Statement) -> bool:
    if statement.is_import:
        return "matplotlib" in ast.unparse(node_of(statement))
    return "explore" in statement.uses


def _analyse(cells: list[Cell]) -> list[Statement]:
    """Return the statements of the cells, without the dependencies that they only seem to have."""
    found = []
    for cell in cells:
        statements = statements_of([cell])
        found += statements
        if not statements:
            continue
        try:
            nodes = ast.parse(statements[0].source).body
        except UNPARSABLE:
            continue  # The error is reported if the cell is needed.
        for statement, node in zip(statements, nodes, strict=False):
            _drop_false_dependencies(statement, node)
    return found


def _drop_false_dependencies(statement: Statement, node: ast.stmt) -> None:
    """Narrow what the slicer assumes that a statement uses and changes.

    A check often has a loop that sets `y` and then reads it. Without this step, the check would
    wait for any other exercise that also sets a `y`.
    """
    if statement.is_import or statement.is_definition:
        return
    assigned: set[str] = set()
    statement.uses &= set(read_before_assignment([node], assigned))
    if statement.binds <= assigned:
        statement.replaces = True
    statement.may_change &= statement.uses | statement.binds
    match node:
        case ast.Expr(ast.Call(ast.Name(name))) if name in OUTPUT_FUNCTIONS:
            statement.may_change.clear()
