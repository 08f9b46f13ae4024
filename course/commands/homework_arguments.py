"""Declare the arguments of `check`, `assign`, `grade` and `mark`.

`__main__.py` calls `register`. A command's own module is imported only when the command runs,
because it loads large libraries and `--help` should be quick.
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from course.commands.argument_types import port_number, positive
from course.lms.systems import SYSTEMS

SET_HELP = "a set, such as 01, lab1 or project1, or a list of exercises, such as 1.1,1.3,2.4"
# Each job may use the whole memory limit, so more would be too much for a laptop.
MAX_DEFAULT_JOBS = 4


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    """Add the four commands to the command line."""
    check = subparsers.add_parser(
        "check",
        help="try a set that you are writing, without building the site",
        description="Check a set's markup, run its model answers against both tests, and make "
        "sure that its starters fail.",
    )
    check.add_argument("set", metavar="SET", help=f"{SET_HELP}; or the path of a set's file")
    check.set_defaults(run=_run_check)

    assign = subparsers.add_parser(
        "assign",
        help="write a homework, a lab, a project or a paper, and its solutions",
        description="Try the model answers. Then write DIR/student/, which you hand out, and "
        "DIR/solution/, which you keep. Print a notice for students, with the homework's link.",
    )
    _add_assign_arguments(assign)
    assign.set_defaults(run=_run_assign)

    grade = subparsers.add_parser(
        "grade",
        help="grade a class's notebooks",
        description="Write DIR/grades.csv, DIR/feedback/ and DIR/upload/. Run it again to resume, "
        "to add late work, or to count the marks that you have typed in DIR/written.csv.",
    )
    _add_grade_inputs(grade)
    _add_grade_settings(grade)
    grade.set_defaults(run=_run_grade)

    mark = subparsers.add_parser(
        "mark",
        help="mark written answers in the browser",
        description="Mark written answers, override automatic marks and set late penalties, on a "
        "page that only this computer can open.",
    )
    _add_mark_arguments(mark)
    mark.set_defaults(run=_run_mark)


def _add_assign_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("set", metavar="SET", help=SET_HELP)
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="where to write")
    parser.add_argument("--overwrite", action="store_true", help="replace files in DIR that differ")
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--nbgrader",
        action="store_true",
        help="also write DIR/nbgrader/, a source notebook for nbgrader",
    )
    form.add_argument(
        "--paper",
        action="store_true",
        help="write written questions, such as exam1 or 1.5,exam1.3, as a paper to print",
    )
    parser.add_argument("--title", metavar="TEXT", help="the title of the homework or the paper")
    parser.add_argument(
        "--due",
        metavar="DATE",
        help='when the homework is due, such as 2027-01-15 or "15 January 2027 17:00"',
    )
    parser.add_argument(
        "--minutes",
        metavar="N",
        type=positive(int),
        help="the time allowed for the paper (default: 120 for an exam, or else an estimate)",
    )


def _add_grade_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("set", metavar="SET", help=SET_HELP)
    parser.add_argument(
        "submissions",
        metavar="SUBMISSIONS",
        type=Path,
        help="a teaching system's download, a folder, a zip or one notebook; it is never changed",
    )
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="where to write")
    parser.add_argument(
        "--gradebook",
        metavar="FILE",
        type=Path,
        help="a fresh CSV export from Canvas, Moodle, Brightspace or Blackboard, or a roster; the "
        "scores that it lacks go into DIR/upload/gradebook.csv",
    )
    parser.add_argument("--column", metavar="NAME", help="the gradebook's column to fill in")
    parser.add_argument(
        "--out-of",
        metavar="N",
        type=positive(float),
        help="scale the uploaded scores to this maximum, if the gradebook states none",
    )
    parser.add_argument(
        "--replace",
        action="store_true",
        help="let the upload replace scores that the gradebook already holds",
    )
    parser.add_argument(
        "--only-these",
        action="store_true",
        help="remove from the class anyone who was graded in DIR before and is not in SUBMISSIONS",
    )
    parser.add_argument(
        "--system",
        type=str.lower,
        choices=SYSTEMS,
        help="how the submissions are laid out (default: found from their names)",
    )
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="the encoding of a CSV file that is not UTF-8, such as cp1252",
    )
    parser.add_argument(
        "--zip-encoding",
        metavar="NAME",
        help="the encoding of the names in a zip that is not UTF-8, such as cp1252",
    )


def _add_grade_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=positive(float),
        default=60.0,
        help="for each exercise, not counting waits for a busy processor (default: %(default)g)",
    )
    parser.add_argument(
        "--memory-limit",
        metavar="MB",
        type=positive(int),
        default=2000,
        help="for each exercise, libraries included (default: %(default)g)",
    )
    parser.add_argument(
        "--jobs",
        metavar="N",
        type=positive(int),
        default=min(os.cpu_count() or 1, MAX_DEFAULT_JOBS),
        help="how many students to grade at once (default: %(default)g)",
    )
    parser.add_argument("--again", action="store_true", help="rerun unchanged submissions too")
    parser.add_argument(
        "--current-points",
        action="store_true",
        help="use today's exercises and points, not those that were handed out",
    )
    parser.add_argument(
        "--allow-unisolated",
        action="store_true",
        help="if bubblewrap does not work, run students' code with your own permissions",
    )


def _add_mark_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="DIR", type=Path, help="the --out of `grade`")
    parser.add_argument("--port", type=port_number, default=0, help="default: any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _run_check(arguments: argparse.Namespace) -> None:
    from course.commands import check

    check.run(arguments)


def _run_assign(arguments: argparse.Namespace) -> None:
    from course.commands import assign

    assign.run(arguments)


def _run_grade(arguments: argparse.Namespace) -> None:
    from course.commands import grade

    grade.run(arguments)


def _run_mark(arguments: argparse.Namespace) -> None:
    from course.commands import mark

    mark.run(arguments)
