"""Copy zip files with their Python compiled: `python3.12 bytecode.py FOLDER ZIP ...`.

`runtime` runs this script on Pyodide's packages, because compiling them in the browser would take
longer than everything else in a first check. Bytecode belongs to one minor version of Python, so
the script runs under Pyodide's version, and imports nothing of ours.
"""

import importlib.util
import marshal
import sys
import warnings
import zipfile
from pathlib import Path

# Type stubs, and files for compiling other extensions, are never read in the browser.
UNUSED = (".pyi", ".pxd", ".pyx", ".h", ".a")
# These 2 MB are the sample pictures of `scipy.misc`, which later versions of SciPy have dropped.
SAMPLES = ("scipy/misc/ascent.dat", "scipy/misc/ecg.dat", "scipy/misc/face.dat")
# The header of a .pyc file (PEP 552). The flag says that it is not to be compared with a source,
# so the eight bytes for the source's hash can be zero.
UNCHECKED_HASH_FLAG = 1
HEADER = importlib.util.MAGIC_NUMBER + UNCHECKED_HASH_FLAG.to_bytes(4, "little") + bytes(8)


def compile_archive(source: Path, target: Path) -> None:
    """Copy a zip file, with a .pyc file in the place of each .py file."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name.endswith(".py"):
                code = compile(content, name, "exec", dont_inherit=True, optimize=0)
                name, content = f"{name}c", HEADER + marshal.dumps(code)
            if not name.endswith(UNUSED) and name not in SAMPLES:
                new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder, *archives = map(Path, sys.argv[1:])
    for archive in archives:
        compile_archive(archive, folder / archive.name)
