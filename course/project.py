"""The few constants and the one error class that every part of `course` may import."""

import os
from pathlib import Path

# The repository's top folder, which holds the book.
ROOT = Path(__file__).resolve().parent.parent
# The version of the notebooks and the spreadsheets that users keep.
FORMAT = 2
# The version of a grading folder's own files: its records and its store of marks.
FOLDER_FORMAT = 4
# Our servers listen on this address, which no other computer can reach.
LOOPBACK = "127.0.0.1"
# Reuse lets a server restart on its port at once. On Windows, it would let two servers share one.
REUSE_ADDRESS = os.name != "nt"


class CourseError(Exception):
    """A problem that the user can fix. A command prints its message, with no traceback."""
