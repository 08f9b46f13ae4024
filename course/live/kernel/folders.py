"""Let a chapter's code open the data files and import the modules that are beside its source."""

import functools
import os
import sys
from pathlib import Path

# `runtime.py` puts those files in this folder of the archive, which also holds `course`.
PAGE_FILES = "page-files"
TOP = Path(__file__).resolve().parents[3] / PAGE_FILES


@functools.cache  # only once, since the chapter's own code may then change the folder
def enter_folder(name: str) -> None:
    """Work in the folder of this name, if any chapter of the book reads a file."""
    if TOP.is_dir():
        (TOP / name).mkdir(parents=True, exist_ok=True)
        os.chdir(TOP / name)
        sys.path += [str(TOP.parent), str(TOP / name)]
