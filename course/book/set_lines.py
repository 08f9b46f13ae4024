"""Find the line of a set's file on which an exercise, or some of its code, stands."""

import re

from course.book.exercises import Exercise, ExerciseSet


class SetLines:
    """The text of one set's file. Lines count from 1."""

    def __init__(self, exercise_set: ExerciseSet) -> None:
        self.file_name = exercise_set.path.name
        self._text = exercise_set.path.read_text(encoding="utf-8-sig")

    def of_cell(self, exercise: Exercise, source: str = "") -> int:
        """Return the first line of a cell's code, or else the line of the exercise's title."""
        return self._line_at(self._start_of(exercise, source))

    def of_code(self, exercise: Exercise, source: str, code: str) -> int:
        """Return the line that holds `code`, which is one line of the cell `source`."""
        if source not in self._text:  # it is a model answer, without its markers
            source = exercise.code.get("answer", "")
        return self._line_at(self._find(code, self._start_of(exercise, source)))

    def _start_of(self, exercise: Exercise, source: str) -> int:
        title = re.search(rf"^##\s+{re.escape(exercise.title)}\s*$", self._text, re.MULTILINE)
        return self._find(source, title.start() if title else 0)

    def _find(self, text: str, start: int) -> int:
        """Return where the text is: after `start` if it can be, and at `start` if it is nowhere."""
        for position in (self._text.find(text, start), self._text.find(text)):
            if position >= 0:
                return position
        return start

    def _line_at(self, position: int) -> int:
        return self._text.count("\n", 0, position) + 1
