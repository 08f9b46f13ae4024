"""Refuse a `_config.yml` in which one of the book's settings would be silently ignored.

A lost `withheld_sets` would publish the solutions. A build and `assign` call this, but `grade` does
not, since work that was handed out must still be graded.
"""

from pathlib import Path

from course.book.set_mistakes import closest
from course.book.settings import read_config
from course.book.yaml_mistakes import keys_in, refuse_repeated_keys
from course.project import CourseError

SPHINX_CONFIG = ("sphinx", "config")
# The keys that each setting must be under.
PLACES: dict[str, tuple[str, ...]] = {
    "course_name": (),
    "instructor": (),
    "baseurl": ("html",),
    "omitted_chapters": SPHINX_CONFIG,
    "withheld_sets": SPHINX_CONFIG,
    "public_exams": SPHINX_CONFIG,
    "colab_and_binder": SPHINX_CONFIG,
}
# This is Sphinx's own name for `baseurl`. No other setting of Sphinx or Jupyter Book is like ours.
NOT_OURS = ("html_baseurl",)


def refuse_lost_settings(root: Path) -> None:
    """Raise `CourseError` if a setting is given twice, is misspelt, or is in the wrong place."""
    read_config(root)  # only to refuse a file that cannot be read
    path = root / "_config.yml"
    refuse_repeated_keys(path)
    for (*outer, key), line in keys_in(path):
        meant = closest(key, PLACES)
        # Other groups, such as the substitutions, may hold any names that the instructor chooses.
        is_free = tuple(outer) not in {(), ("sphinx",), ("html",), SPHINX_CONFIG}
        if not meant or key in NOT_OURS or (is_free and not (key == meant and PLACES[meant])):
            continue
        if key != meant:
            raise CourseError(
                f'_config.yml, line {line}: there is no setting "{key}"; did you mean "{meant}"?'
            )
        if tuple(outer) != PLACES[key]:
            layout = [f"{'  ' * depth}{name}:" for depth, name in enumerate([*PLACES[key], key])]
            raise CourseError(
                f"_config.yml, line {line}: {key} is in the wrong place, so it would be ignored. "
                "It belongs here, with these spaces before it:\n" + "\n".join(layout) + " ..."
            )
