"""Make wheels with no network: the book's own, and copies of installed pure-Python packages.

The book's wheel goes beside the notebooks. The copies are for Python in the browser.
"""

import shutil
import zipfile
from importlib import metadata
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from course.project import ROOT

# Notebooks of these releases install from the site by these names, which must therefore stay.
EARLIER_NAMES = tuple(
    f"condbern-{version}-py3-none-any.whl" for version in ("0.1.0", "0.2.0", "0.2.1")
)
# Scripts and data are installed outside site-packages, so their paths begin with "..".
FOLDERS_LEFT_OUT = {"..", "__pycache__", "tests"}


def wheel_name(root: Path = ROOT) -> str:
    """Return the file name of this version's wheel, without building it."""
    return f"{WheelBuilder(str(root)).artifact_project_id}-py3-none-any.whl"


def build_wheel(folder: Path, root: Path = ROOT) -> Path:
    """Build `condbern` into the folder. The same source always gives the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    (wheel,) = WheelBuilder(str(root)).build(directory=str(folder), versions=["standard"])
    return Path(wheel)


def copy_to_earlier_names(wheel: Path) -> None:
    """Copy the wheel to each name by which an older notebook asks the site for it."""
    for name in set(EARLIER_NAMES) - {wheel.name}:
        shutil.copyfile(wheel, wheel.with_name(name))


def repack_wheel(name: str, folder: Path) -> Path:
    """Write a wheel of an installed package's modules and metadata, without its data or scripts."""
    installed = metadata.distribution(name)
    path = folder / f"{name}-{installed.version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for file in sorted(installed.files or []):
            if FOLDERS_LEFT_OUT.isdisjoint(file.parts):
                entry = zipfile.ZipInfo(file.as_posix())  # undated, so the bytes never change
                wheel.writestr(entry, file.read_binary(), zipfile.ZIP_DEFLATED)
    return path
