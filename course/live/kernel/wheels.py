"""Import from wheels that have not been unpacked. `scripts/worker.js` installs this first.

Unpacking SciPy and linking all of its libraries takes longer than a check, which uses a fraction
of them. So a module is unpacked when it is imported, and a package's data when the package is.

Matplotlib and pandas are not even fetched at first. Python cannot wait for a download, so the first
import of one ends the run. The page then fetches the package, and sends the request again.
"""

import sys
import zipfile
from collections.abc import Iterable
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, all_suffixes
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import TypedDict

# What may follow a module's path in the name of its file. As in Python, a package comes first.
MODULE_ENDINGS = [f"{stem}{suffix}" for stem in ("/__init__", "") for suffix in all_suffixes()]
# Matplotlib would spend half a second on the .afm fonts, which only PostScript and PDF use.
NOT_DATA = (*all_suffixes(), ".pyi", ".pxd", ".pyx", ".h", ".a", ".afm", "/")


class LaterPackage(TypedDict):
    """A package that the page fetches when it is imported, with those that it depends on."""

    name: str
    wheels: list[str]  # where the worker will put their files
    modules: list[str]  # the names by which they are imported


class NotFetched(BaseException):
    """The page must fetch a package first. As a BaseException, this passes `except Exception`."""


class Unavailable(ImportError):
    """The page has tried to fetch a package, and has failed."""


class WheelFinder(MetaPathFinder):
    """A finder for `sys.meta_path`, which unpacks files from the wheels into `folder` on demand."""

    def __init__(
        self, wheels: Iterable[str] = (), folder: str = "", later: Iterable[LaterPackage] = ()
    ) -> None:
        self.later = list(later)
        # These two belong to the latest request, and `session` sets them at its start.
        self.wanted = ""  # the package for which NotFetched was raised
        self.unavailable: dict[str, str] = {}  # why a package could not be fetched, by its name
        self._destination = Path(folder)
        self._archive_of: dict[str, zipfile.ZipFile] = {}
        self._folders: set[str] = set()
        self._compiled_files: dict[str, Path] = {}  # those that are unpacked, by their module
        self._add(wheels)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if "." not in name and name not in self._folders:
            self._add_later_package(module=name)
        stem = name.replace(".", "/")
        if "." not in name and stem in self._folders:
            self._unpack_data(package=name)
        for ending in MODULE_ENDINGS:
            if stem + ending in self._archive_of:
                self._remove_loaded_files()
                file = self._unpack(stem + ending)
                if file.suffix != ".py":
                    self._compiled_files[name] = file
                return spec_from_file_location(name, file)
        if stem not in self._folders:
            return None
        # A folder with no `__init__` is a namespace package.
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(self._destination / stem)]
        return spec

    def _add(self, wheels: Iterable[str]) -> None:
        archives = [zipfile.ZipFile(wheel) for wheel in wheels]
        added = {file: archive for archive in archives for file in archive.namelist()}
        self._archive_of |= added
        parents = {file.rpartition("/")[0] for file in added}
        self._folders |= parents | {parent.partition("/")[0] for parent in parents}

    def _add_later_package(self, module: str) -> None:
        """Open the wheels that hold a module, or ask for them if the page has not brought them."""
        holders = [package for package in self.later if module in package["modules"]]
        for package in holders:
            if all(Path(wheel).exists() for wheel in package["wheels"]):
                self._add(package["wheels"])
                return
        if holders:
            name = holders[0]["name"]
            if name in self.unavailable:
                raise Unavailable(self.unavailable[name], name=module)
            self.wanted = self.wanted or name
            raise NotFetched(name)

    def _unpack_data(self, package: str) -> None:
        for file in self._archive_of:
            if file.startswith(f"{package}/") and not file.endswith(NOT_DATA):
                self._unpack(file)

    def _unpack(self, file: str) -> Path:
        # Files are held in memory. One that is written in pieces is copied each time that it grows.
        path = self._destination / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self._archive_of[file].read(file))
        return path

    def _remove_loaded_files(self) -> None:
        """Free the memory of the compiled files that Python has already read."""
        for name in [name for name in self._compiled_files if name in sys.modules]:
            self._compiled_files.pop(name).unlink()
