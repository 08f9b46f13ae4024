"""A book of two short chapters, with the real settings and code, that builds in seconds."""

import gzip
import os
import shutil
import subprocess
import sys
import zipfile

import yaml

from tests.support import ROOT

PACKAGE = ("condbern", "pyproject.toml", "README.md", "LICENSE")
HEADER = """\
---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {display_name: Python 3, language: python, name: python3}
---

"""
TOC = """\
format: jb-book
root: chapters/intro
parts:
  - caption: One
    numbered: 1
    chapters: [{file: chapters/01-coins, sections: [{file: exercises/01-coins}]}]
  - caption: Two
    numbered: 1
    chapters: [{file: chapters/02-dice, sections: [{file: exercises/02-dice}]}]
  - caption: Appendices
    chapters: [{file: chapters/bibliography}]
"""
COINS = r"""# Pólya's coins

## Fair ones

:::{prf:theorem} Halves
:label: thm-halves

Pólya's coin is fair.
:::

:::{prf:proof}
By symmetry.
:::

$$
p + q = 1
$$ (eq-total)

```{code-cell} ipython3
---
tags: [hide-input]
mystnb:
  figure: {name: fig-line, caption: A line of slope $s$.}
---
import matplotlib.pyplot as plt
from condbern.teaching import explore


def draw(slope):
    plt.plot([0, 1], [0, slope])
    plt.ylim(0, 3)


explore(draw, alt="A line that grows steeper as the slope rises.", slope=[1, 2, 3])
```

```{code-cell} ipython3
:tags: [remove-cell]
assert "buildonly"
```
"""
DICE = """# Dice

:::{prf:theorem}
:label: thm-sixths

As {prf:ref}`thm-halves`, {eq}`eq-total` and {numref}`fig-line` say, after {cite:t}`polya`.
:::

Try [an exercise](#ex-01-double) on [fair coins](01-coins.md#fair-ones).
"""
SET = """# Exercises on NAME

+++ {"exercise": "double", "kind": "coding", "difficulty": 1, "auto": 1}

## Doubling

Write `double`, as in {prf:ref}`thm-halves`.

+++ {"part": "solution"}

The trick is NAMEprose.

```{code-cell} ipython3
:tags: [answer]
def double(x):
    ### BEGIN SOLUTION
    NAMEcode = 2 * x
    return NAMEcode
    ### END SOLUTION
```

```{r-tab} ../chapters/r/NAME.R
```

```{code-cell} ipython3
---
mystnb:
  image: {alt: A plot that gives away the answer to NAMEalt.}
---
import matplotlib.pyplot as plt

print("NAME" + "output")
plt.title("NAME")
plt.show()
```

```{code-cell} ipython3
:tags: [check]
assert double(21) == 42
```

```{code-cell} ipython3
:tags: [grading]
assert double(4) == 8, "NAMEgrading"
```
"""


def copy_parts(names, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)


def make_book(root, *, address=""):
    copy_parts([*PACKAGE, "course", "_static"], root)
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["html"]["baseurl"] = address
    config["bibtex_bibfiles"] = ["chapters/references.bib"]
    for setting in ("withheld_sets", "omitted_chapters", "colab_and_binder"):
        config["sphinx"]["config"].pop(setting, None)
    files = {
        "_config.yml": yaml.safe_dump(config),
        "_toc.yml": TOC,
        ".pytest_cache/README.md": "# Left by pytest\n",
        "chapters/intro.md": "# Welcome\n\n```{book-downloads}\n```\n",
        "chapters/01-coins.md": HEADER + COINS,
        "chapters/02-dice.md": DICE,
        "chapters/bibliography.md": "# Bibliography\n\n```{bibliography}\n```\n",
        "chapters/references.bib": "@misc{polya, author={P{\\'o}lya, G.}, title={Urns}, year=1930}",
    }
    for number, name in [("01", "coins"), ("02", "dice")]:
        files[f"exercises/{number}-{name}.md"] = HEADER + SET.replace("NAME", name)
        files[f"chapters/r/{name}.R"] = f"{name}listing <- 2\n"
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    return root


def solution_words(name):
    """A word from each part of a set's solution."""
    return {f"{name}{part}" for part in ("prose", "code", "listing", "alt", "output")}


def run_in(root, *arguments, **variables):
    """Run Python in the book, with no bundled Pyodide, and return what it printed."""
    environment = {**os.environ, "PYODIDE_DIR": "", **variables}
    command = [sys.executable, *map(str, arguments)]
    run = subprocess.run(command, cwd=root, env=environment, capture_output=True)
    output = (run.stdout + run.stderr).decode(errors="replace")
    assert run.returncode == 0, output[-4000:]
    return output


def contents(folder):
    """The bytes of every file below the folder, and of every file in its zips and wheels."""
    for path in folder.rglob("*"):
        if path.suffix in (".zip", ".whl"):
            with zipfile.ZipFile(path) as archive:
                yield from map(archive.read, archive.namelist())
        elif path.suffix in (".pf_fragment", ".pf_index"):  # the search's compressed files
            yield gzip.decompress(path.read_bytes())
        elif path.is_file():
            yield path.read_bytes()
