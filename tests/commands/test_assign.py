import nbformat
import pytest

from course.commands.assign import assign
from course.notebooks.handouts import handout_notebook
from course.project import CourseError


@pytest.mark.slow
def test_assign_adds_the_wheel_and_never_overwrites_work(homework, tmp_path):
    assign(homework, tmp_path)
    assign(homework, tmp_path, nbgrader=True)  # the same notebooks again are no loss
    for folder in ("student", "solution", "nbgrader"):
        assert sorted(path.suffix for path in (tmp_path / folder).iterdir()) == [".ipynb", ".whl"]

    edited = tmp_path / "student" / "90-small.ipynb"
    edited.write_bytes(b"my changes")
    with pytest.raises(CourseError, match="--overwrite"):
        assign(homework, tmp_path)
    assert edited.read_bytes() == b"my changes"
    assign(homework, tmp_path, overwrite=True)
    assert nbformat.read(edited, 4) == handout_notebook(homework)


@pytest.mark.slow
def test_a_broken_handout_never_goes_out(revised, tmp_path):
    with pytest.raises(CourseError, match=r"90\.2 .* fails the hidden test"):
        assign(revised(("FACTOR * 41", "0")), tmp_path / "out")
    assert not (tmp_path / "out").exists()
