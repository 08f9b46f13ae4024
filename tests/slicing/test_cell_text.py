"""A cell that IPython runs is run, and pasted code is repaired or its fault is named."""

import ast
import sys

import pytest
from IPython.core.inputtransformer2 import TransformerManager

from course.grading.newer_syntax import needs_later_python
from course.slicing.cell_text import as_python

F = "def f(a):\n    return a - 1\n"
IPYTHON_RUNS = [
    "%matplotlib inline\nx = (7\n%abs(4))",
    "%time x = 7\ny = (x\n    %abs(4))\nz = (x\n!= 2)",
    "!ls\nx = 7 \\\n%abs(4)",
    "%%time\nx = 1\n!ls",
    "\n\n%%capture out\nx = 1",
    "%%bash\nx=1\necho it's",
    "x = %time 1 + 1",
    "files = !ls\nx = len(files)",
    "t = %timeit -o abs(1, \\\n  2)\nx = 1",
    "x = 1\nabs?\n?abs\nabs??\nnp.*load*?",
    "for k in range(2):\n    !echo {k}'\nx = k",
    "!ls\nx = '''\n%time a\n!b\nd?\n'''",
    "!ls\nx = 'a = %d' % 1  # why?\ny = dict(k='a = !b')",
    ">>> def f(a):\n...     '''One\n...     less.'''\n...     return a - 1\n...\n>>> x = f(3)",
    "  >>> x = [1,\n  ...      2]",
    "!ls\ndef f():\n    '''\n    >>> f()\n    ... 1\n    '''\n    ...\nx = f.__doc__",
    "In [1]: x = 2",
    "In [1]: def f(a):\n   ...:     return a - 1\n   ...:\n\nIn [2]: x = f(3)",
    "    def f(a):\n        return a - 1\n    x = f(3)",
    "\tx = 1\n\t%pip install y\n\ty = 2",
    "x = []\n/x.append 1\n,x.append a\n;x.append b c",
    "%load_ext autoreload\r\nx = 1\r\n",
]


class Shell:
    """Enough of IPython's shell to run the code that its own transformer makes."""

    def __init__(self):
        self.names = {"get_ipython": lambda: self}

    def run(self, cell):
        exec(TransformerManager().transform_cell(cell), self.names)
        return self.names

    def run_line_magic(self, name, line):
        if name != "time":
            return []
        is_expression = isinstance(ast.parse(line).body[0], ast.Expr)
        return (eval if is_expression else exec)(line, self.names)

    def run_cell_magic(self, name, line, body):
        if name != "bash":
            self.run(body)

    def getoutput(self, command):
        return []

    system = getoutput


def values(names):
    return {name: value for name, value in names.items() if name[0] != "_" and not callable(value)}


@pytest.mark.parametrize("cell", IPYTHON_RUNS)
def test_the_values_are_those_of_ipython(cell):
    names = {}
    exec(as_python(cell), names)
    assert values(names) == values(Shell().run(cell))
    assert as_python(cell).count("\n") == cell.count("\n")


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        (F.replace(" ", "\xa0"), F),
        (F.replace("    ", "\u2003\u2009\u202f\u3000"), F),
        ("\ufeff" + F.replace("(", "\u200b(\u2060").replace("turn", "\xadturn"), F),
        (F.replace("-", "\u2212"), F),
        (F.replace("(", "\uff08").replace(":", "\uff1a"), F),
        (f"```python\n{F}```\n", f"\n{F}\n"),
        ("try: 1\n\ufb01nally: 2", "try: 1\nfinally: 2"),
        (
            "x = \u201cit's \u2212 \xa0\u201d, \u2018a\u2019, \"b\u201d",
            'x = "it\'s \u2212 \xa0", \'a\', "b"',
        ),
        ("\u201c\u201c\u201cOne\n\u2212\u201d\u201d\u201d", '"""One\n\u2212"""'),
        (
            'x\xa0= "\u201c\xa0\u201d", "\u201c"  # \u2019\xa0',
            'x = "\u201c\xa0\u201d", "\u201c"  # \u2019\xa0',
        ),
        ("x\xa0= '''\n\xa0\u200b\t'''", "x = '''\n\xa0\u200b\t'''"),
        ("if 1:\n    x = '\t'\n\ty = 2", "if 1:\n    x = '\t'\n    y = 2"),
        ("# A note\n    x = 1\n    y = 2", "# A note\nx = 1\ny = 2"),
    ],
)
def test_pasted_code_is_repaired_outside_its_strings(pasted, meant):
    assert as_python(pasted) == meant


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("y = x\xb2", "U+00B2"),
        ("y = x \xd7 x", "U+00D7"),
        ("y = x\u2019", "U+2019"),
        ("y = 1\u2028z = 2", "U+2028"),
    ],
)
def test_any_other_character_is_named_with_its_line(line, named):
    with pytest.raises(SyntaxError) as raised:
        ast.parse(as_python(f"```\nx\xa0= 1\n{line}\n```"))
    assert named in raised.value.msg and raised.value.lineno == 3


def test_a_tab_whose_width_matters_is_not_guessed():
    with pytest.raises(TabError):
        ast.parse(as_python("def f():\n    for k in 'ab':\n        x = k\n\treturn x"))


LATER = [
    'x = f"{d["a"]}"',
    "x = f'{'\\n'.join(a)!r:>{w}} {{'",
    'x = f"{a[1:2]} {f"{b:.2f}"} {\n c}"',
    "def f[T](x: T): pass",
    "type A = int",
    "x = t'{a}'",
    "try: 1\nexcept A, B: 2",
]


@pytest.mark.parametrize("code", LATER)
def test_later_syntax_is_recognised(code):
    assert needs_later_python(code)
    if sys.version_info >= (3, 14):
        ast.parse(code)


@pytest.mark.parametrize(
    "code", ['f"{a"', 'f"{a +}"', 'f"{}"', 'f"a}"', 'f"{d["a"]}" +', "def f()"]
)
def test_a_mistake_is_not_taken_for_later_syntax(code):
    assert not needs_later_python(code)
