"""Let a Sphinx hook stop the build with the message of a `CourseError`, and no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

from sphinx.errors import ExtensionError

from course.project import CourseError


@contextmanager
def stopping_the_build() -> Iterator[None]:
    """Turn a `CourseError` into the error that Sphinx reports as it stands."""
    try:
        yield
    except CourseError as error:
        raise ExtensionError(str(error)) from None
