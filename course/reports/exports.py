"""Find out whether a run uses an export that may be out of date, and say how old it is.

The folder has a digest of each export that scores were written for, and a copy of the last export.
It remembers nothing about any upload.
"""

import hashlib
import time
from pathlib import Path

from course.lms.upload_plan import UploadPlan
from course.marks.folder import GradingFolder

SECONDS_IN = {"day": 86_400, "hour": 3_600, "minute": 60}
EXPORT_AGAIN = "export again, and give the new file to `grade --gradebook`."


def remember_export(folder: GradingFolder, plan: UploadPlan) -> None:
    """Keep a copy of the export for `mark`, and record whether scores were written for it."""
    path = plan.book.sheet.path
    folder.keep_export(path)
    digests = set(folder.state.get("exports", []))
    if plan.sent:
        digests.add(_digest(path))
    folder.update_state({"exports": sorted(digests)})


def warning_of_old_export(path: Path) -> str:
    """Return a warning if the export is a day old, or else ""."""
    if _seconds_old(path) < SECONDS_IN["day"]:
        return ""
    return (
        f"{_age(path)}. A second upload needs a fresh export, and so does any upload after someone "
        f"has entered marks in this column: {EXPORT_AGAIN}"
    )


def step_for_reused_export(folder: GradingFolder, path: Path) -> str:
    """Return a first step for the upload if an earlier run wrote scores for this export, or "".

    It is no warning, since `mark` nearly always uses the same export as the `grade` before it.
    """
    if "exports" in folder.state:
        is_reused = _digest(path) in folder.state["exports"]
    else:  # earlier releases stored only the path
        is_reused = folder.state.get("options", {}).get("gradebook") == str(path)
    if not is_reused:
        return ""
    return (
        f"{_age(path)}, and an earlier run used it. A second upload needs a fresh export. So if "
        f"you have already uploaded some of these scores, {EXPORT_AGAIN}"
    )


def _seconds_old(path: Path) -> float:
    return time.time() - path.stat().st_mtime


def _age(path: Path) -> str:
    return f"The export {path.name} is {_duration(_seconds_old(path))} old"


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _duration(seconds: float) -> str:
    for unit, length in SECONDS_IN.items():
        count = int(seconds // length)
        if count >= 1:
            return f"1 {unit}" if count == 1 else f"{count} {unit}s"
    return "less than a minute"
