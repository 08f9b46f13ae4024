"""Find a set, such as `exercises/02-regions.md`, and sort its cells into exercises and their parts.

The format is described in chapters/teaching-reference.md. Every mistake stops the command, with the
file, the line and the likely correction, since a set that is misread can give away its solutions.
"""

import ast
import re
from pathlib import Path

from nbformat import NotebookNode

from course.book.exercises import (
    CODE_KINDS,
    DIFFICULTIES,
    KINDS,
    PARTS,
    ROLES,
    STEP_KINDS,
    Exercise,
    ExerciseSet,
)
from course.book.own_text import as_myst
from course.book.schemes import read_scheme, refuse_stray_scheme
from course.book.set_cells import PARSER, SetMistake, SourceCell, split_cells
from course.book.set_mistakes import DISPLAY_TAGS, check_spelling, suggestion
from course.book.set_names import FILE_NAME, book_order, exercise_number, set_number_of, type_of
from course.book.settings import sphinx_setting
from course.project import ROOT, CourseError

HEADER_KEYS = ("exercise", "kind", "difficulty", "auto", "written", "try")
# JupyterLab adds these to a cell by itself, when a set is edited as a notebook.
JUPYTER_KEYS = ("editable", "slideshow", "jp-MarkdownHeadingCollapsed", "user_expressions")
SOLUTION_LINE = '+++ {"part": "solution"}'
LOST_SOLUTION_LINE = (
    f"Is a line {SOLUTION_LINE} missing above the solution? Jupyter (through jupytext) deletes "
    "that line when code comes directly after it, so put a sentence between the two"
)


def set_paths(root: Path = ROOT) -> list[Path]:
    """Return the files of the chapters' sets, in order."""
    return [path for path in all_set_paths(root) if type_of(_number(path)) == "set"]


def all_set_paths(root: Path = ROOT) -> list[Path]:
    """Return the files of the chapters' sets, and then those of the labs, projects and exams."""
    paths = [path for path in (root / "exercises").glob("*.md") if FILE_NAME.fullmatch(path.name)]
    return sorted(paths, key=lambda path: (book_order(_number(path)), path.name))


def _number(path: Path) -> str:
    return path.stem.partition("-")[0]


def is_private(path: Path) -> bool:
    """Return whether this is an exam that `public_exams`, in `_config.yml`, does not name.

    The set's own file has no say, so no mistake in it can publish it.
    """
    if type_of(_number(path)) != "exam":
        return False
    public = sphinx_setting(path.parent.parent, "public_exams")
    return _number(path) not in (public if isinstance(public, list) else [public])


def refuse_if_private(path: Path) -> None:
    """Raise `CourseError` if this set, which is about to become a page, is private."""
    if is_private(path):
        raise CourseError(
            f"{path.name} is a private exam, so it cannot be a page of the book. Take it out of "
            f"_toc.yml or, to publish it, add {_number(path)} to public_exams in _config.yml"
        )


def find_set(name: str, root: Path = ROOT) -> Path:
    """Return the file of the set called `1`, `01`, `01-conditional-rejection` or `lab1`."""
    paths = all_set_paths(root)
    for path in paths:
        if name.zfill(2) in (_number(path), path.stem, path.name):
            _refuse_copies(path, paths)
            return path
    known = ", ".join(map(_number, paths))
    raise CourseError(f"there is no exercise set {name!r}; the sets are {known}")


def _refuse_copies(path: Path, paths: list[Path]) -> None:
    """Refuse two files with one number, since we might use or withhold the wrong one."""
    number = _number(path)
    names = [other.name for other in paths if _number(other) == number]
    if len(names) > 1:
        raise CourseError(
            f"{' and '.join(names)} are both exercise set {number}. Move the copy out of "
            f"{path.parent}, or give it a number of its own"
        )


def read_set(path: Path) -> ExerciseSet:
    """Read and check a set. A mistake raises `CourseError`, which names the file and the line."""
    try:
        metadata, cells = split_cells(path.read_text(encoding="utf-8-sig"))
        for source in cells:
            check_spelling(source)
            if source.cell.cell_type == "markdown":
                source.cell.source = as_myst(source.cell.source, {})
        preamble, *sections = _split_at_exercises(cells)
        for source in preamble:
            _check_preamble_cell(source)
        if not sections:
            raise SetMistake(1, 'no line +++ {"exercise": ...} starts an exercise')
        exercises: list[Exercise] = []
        for section in sections:
            number = exercise_number(_number(path), len(exercises) + 1)
            exercises.append(_read_exercise(section, number, [other.id for other in exercises]))
    except UnicodeError as error:
        raise CourseError(f"{path.name} is not UTF-8 text; save it as UTF-8") from error
    except SetMistake as mistake:
        raise CourseError(f"{path.name}, line {mistake.line}: {mistake}") from mistake
    shown = [source.cell for source in preamble if source.cell.source]
    return ExerciseSet(path, metadata, shown, exercises)


def _split_at_exercises(cells: list[SourceCell]) -> list[list[SourceCell]]:
    """Return the cells before the first exercise, and then the cells of each exercise."""
    sections: list[list[SourceCell]] = [[]]
    for source in cells:
        if "exercise" in source.cell.metadata:
            sections.append([])
        sections[-1].append(source)
    return sections


def _role(cell: NotebookNode) -> str:
    """Return the tag that gives a cell its role, or "" if it has none."""
    for tag in cell.metadata.get("tags", []):
        if tag in ROLES:
            return str(tag)
    return ""


def _check_preamble_cell(source: SourceCell) -> None:
    if "part" in source.cell.metadata or _role(source.cell):
        what = f"{_role(source.cell)} cell" if _role(source.cell) else "part"
        raise SetMistake(
            source.line,
            f"this {what} comes before the first exercise, so students would see it. "
            'Is a line +++ {"exercise": ...} missing above it?',
        )


def _read_exercise(section: list[SourceCell], number: str, earlier_ids: list[str]) -> Exercise:
    header, *rest = section
    exercise = _read_header(header, number)
    if exercise.id in earlier_ids:
        raise SetMistake(header.line, f"exercise {exercise.id!r} shares its id with another")
    refuse_stray_scheme(header)
    part = "statement"
    scheme_cells: list[SourceCell] = []
    stray_title_line = 0
    for source in rest:
        if "part" in source.cell.metadata:
            part = _start_part(source)
            # A title after a solution, and then another solution: two exercises have run together.
            if stray_title_line and part == "solution":
                raise SetMistake(
                    stray_title_line,
                    'is a line +++ {"exercise": ...} missing above this title? '
                    "If the title belongs to the solution, begin it with ###",
                )
        _add_cell(source, exercise, part)
        if part != "scheme":
            refuse_stray_scheme(source)
        elif source.cell.cell_type == "markdown":
            scheme_cells.append(source)
        if part in ("solution", "scheme"):
            stray_title_line = _line_of_title(source) or stray_title_line
    if problem := _missing_piece(exercise):
        raise SetMistake(header.line, f"exercise {exercise.id!r} {problem}")
    if scheme_cells:
        exercise.scheme = read_scheme(scheme_cells, exercise.written_points)
    return exercise


def _line_of_title(source: SourceCell) -> int:
    """Return the line of the cell's last `## Title`, or 0 if it has none."""
    line = 0
    if source.cell.cell_type == "markdown":
        for token in PARSER.parse("\n".join(source.lines)):
            if token.type == "heading_open" and token.markup == "##" and token.map:
                line = source.line + token.map[0]
    return line


def _read_header(source: SourceCell, number: str) -> Exercise:
    """Make an exercise from the cell that its `+++` line starts."""
    cell = source.cell
    header = {key: value for key, value in cell.metadata.items() if key not in JUPYTER_KEYS}
    if header.get("tags") == []:
        del header["tags"]
    if problem := _header_problem(header, type_of(set_number_of(number))):
        raise SetMistake(source.line, f"exercise {header['exercise']!r} {problem}")
    heading, _, statement = cell.source.strip().partition("\n")
    if not heading.startswith("## "):
        raise SetMistake(
            source.line, f"exercise {header['exercise']!r} must begin with a `## Title` line"
        )
    cell.metadata.clear()
    cell.source = statement.strip()
    return Exercise(
        id=header["exercise"],
        number=number,
        title=heading.removeprefix("## ").strip(),
        kind=header["kind"],
        difficulty=header.get("difficulty", 0),
        auto_points=header.get("auto", 0),
        written_points=header.get("written", 0),
        first_call=header.get("try", ""),
        statement=[cell],
    )


def _header_problem(header: dict[str, object], set_type: str) -> str:
    """Say what is wrong with the metadata that starts an exercise, or return ""."""
    if "part" in header:
        return 'cannot start with a "part"; give that a +++ line of its own, below the question'
    for key in header:
        if key not in HEADER_KEYS:
            return f'has an unknown key "{key}"; {suggestion(key, HEADER_KEYS)}'
    name = header["exercise"]
    if not (isinstance(name, str) and re.fullmatch(r"[a-z][a-z0-9-]*", name)):
        return "needs an id of lower-case letters, digits and hyphens"
    if "try" in header and not _is_one_line_of_python(header["try"]):
        return 'has a "try" that is not one line of Python, such as "try": "my_sampler(5, rng)"'
    kinds = list(STEP_KINDS if set_type == "lab" else KINDS)
    if header.get("kind") not in kinds:
        return f"needs a kind; {suggestion(header.get('kind', ''), kinds)}"
    if set_type == "lab":
        extra = [key for key in ("difficulty", "auto", "written") if key in header]
        return f'is a step of a lab, so it cannot have "{extra[0]}"' if extra else ""
    if set_type == "exam" and "auto" in header:
        return 'is a question of an exam, so it can have only "written" points'
    if header.get("difficulty") not in list(DIFFICULTIES):
        return "needs a difficulty of 1, 2 or 3"
    points = [header.get("auto", 0), header.get("written", 0)]
    if not any(points) or not all(type(n) is int and n >= 0 for n in points):
        return 'needs whole "auto" or "written" points, with no quotes around the number'
    return ""


def _start_part(source: SourceCell) -> str:
    """Return the name of the part that this cell, and those after it, belong to."""
    name = source.cell.metadata.pop("part")
    if name not in PARTS:
        raise SetMistake(source.line, f'unknown part "{name}"; {suggestion(name, PARTS)}')
    if name == "scheme" and source.cell.cell_type != "markdown":
        raise SetMistake(source.line, 'a mark scheme is text, below a line +++ {"part": "scheme"}')
    source.cell.source = source.cell.source.strip()
    return str(name)


def _add_cell(source: SourceCell, exercise: Exercise, part: str) -> None:
    cell, role = source.cell, _role(source.cell)
    for tag in cell.metadata.get("tags", []):
        if tag not in ROLES + DISPLAY_TAGS:
            problem = f'unknown tag "{tag}"; {suggestion(tag, ROLES + DISPLAY_TAGS)}'
            raise SetMistake(source.line_of("tags"), problem)
    if role in exercise.code:
        raise SetMistake(
            source.line,
            f"exercise {exercise.id!r} has two {role} cells. Join them, or correct this one's tag",
        )
    if role == "answer" and part != "solution":
        problem = f"the answer cell belongs in the solution part. {LOST_SOLUTION_LINE}"
        raise SetMistake(source.line, problem)
    if part == "hint" and cell.cell_type == "code" and not role:
        raise SetMistake(source.line, f"a hint cannot hold a code cell. {LOST_SOLUTION_LINE}")
    if part == "scheme" and cell.cell_type != "markdown" and not role:
        raise SetMistake(source.line, "a mark scheme cannot hold a code cell; move it above")
    if role:
        exercise.code[role] = cell.source
    shown = {"statement": exercise.statement, "hint": exercise.hints, "solution": exercise.solution}
    if part in shown and role in ("", "answer") and cell.source:
        shown[part].append(cell)


def _is_one_line_of_python(text: object) -> bool:
    if not isinstance(text, str) or len(text.splitlines()) != 1:
        return False
    try:
        ast.parse(text)
    except SyntaxError:
        return False
    return True


def _missing_piece(exercise: Exercise) -> str:
    """Say what the exercise lacks, or return "" if it is complete."""
    if not exercise.solution:
        return f"needs a solution part. {LOST_SOLUTION_LINE}"
    if exercise.set_type == "lab":
        return _missing_piece_of_step(exercise)
    if exercise.auto_points:
        for role in ("answer", "check", "grading"):
            if role not in exercise.code:
                return f'has "auto" points, so it needs a code cell with :tags: [{role}]'
    elif "grading" in exercise.code:
        return 'has a grading cell but no "auto" points'
    if "answer" in exercise.code and exercise.starter == exercise.answer:
        return "would hand out its answer: add a starter cell, or BEGIN and END SOLUTION markers"
    return ""


def _missing_piece_of_step(step: Exercise) -> str:
    if "grading" in step.code:
        return "is a step of a lab, so it cannot have a grading cell"
    if "answer" not in step.code and (step.code or step.kind in CODE_KINDS):
        return "asks for code, so it needs a code cell with :tags: [answer]"
    return ""
