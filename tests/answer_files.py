"""Read the files of answers, in which each begins with a line `# %% ID right: how` or `wrong`."""

import re

from tests.support import ROOT


def answers_in(folder, exercise, verdict):
    """Return the label and the code of each of an exercise's right, or wrong, answers."""
    paths = (ROOT / "tests" / folder).glob(f"set_{exercise.set_number}.*")
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    pattern = rf"^# %% {exercise.id} {verdict}: ([^\n]*)\n(.*?)(?=^# %%|\Z)"
    return re.findall(pattern, text, re.MULTILINE | re.DOTALL)
