"""Say what is wrong in `_config.yml` or `_toc.yml`, to someone who does not know YAML."""

import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from course.project import CourseError

ADVICE = (
    "Settings of the same group must begin with the same number of spaces, and with no tab. "
    "A space must follow each colon, and each [ needs its ]. Put a name in single quotes, and "
    "write an apostrophe inside it twice, as in 'Dr O''Brien'."
)
COMMENT_OR_BLANK = re.compile(r"\s*(#|$)")


def unreadable(path: Path, error: Exception) -> CourseError:
    """Return the error to report for a file that YAML has refused."""
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        return CourseError(f"{path.name} is not UTF-8 text; save it as UTF-8")
    lines = path.read_text(encoding="utf-8-sig", errors="replace").split("\n")[: mark.line + 1]
    # YAML often notices a mistake only at the next setting, so the one before is shown too.
    shown = [
        f"{number:>5} | {line}"
        for number, line in enumerate(lines, 1)
        if not COMMENT_OR_BLANK.match(line)
    ][-2:]
    heading = f"{path.name} cannot be read. The mistake is in one of these lines, or just above:"
    return CourseError("\n".join([heading, *shown, ADVICE]))


def keys_in(path: Path) -> Iterator[tuple[tuple[str, ...], int]]:
    """Yield each key of a readable file, after the keys that it is under, and with its line.

    The keys of a list are the places of its items, from "0".
    """
    if path.exists():
        yield from _keys_under((), yaml.compose(path.read_bytes(), yaml.SafeLoader))


def _keys_under(outer: tuple[str, ...], node: yaml.Node) -> Iterator[tuple[tuple[str, ...], int]]:
    if isinstance(node, yaml.MappingNode):
        for key, value in node.value:
            keys = (*outer, str(key.value))
            yield keys, key.start_mark.line + 1
            yield from _keys_under(keys, value)
    elif isinstance(node, yaml.SequenceNode):
        for place, item in enumerate(node.value):
            yield (*outer, str(place)), item.start_mark.line + 1
            yield from _keys_under((*outer, str(place)), item)


def refuse_repeated_keys(path: Path) -> None:
    """Raise `CourseError` if a key is given twice, since YAML would silently drop the first."""
    first_lines: dict[tuple[str, ...], int] = {}
    for keys, line in keys_in(path):
        if keys in first_lines:
            raise CourseError(
                f"{path.name} has `{keys[-1]}:` twice, on lines {first_lines[keys]} and {line}, so "
                "the first would be ignored. Join the two, or begin each item of a list with `- `"
            )
        first_lines[keys] = line
