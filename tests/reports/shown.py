"""Read what a marker is shown, and list texts that the preview must show in the same way."""

import unicodedata

from bs4 import BeautifulSoup

# Each text has its formulas that are typeset, and those that are shown as they were typed.
FORMULAS = [
    (r"So $x^2$ and $$\frac{a}{b}$$.", 2, []),
    ("$$\na\n+ b\n- c\n> d\n$$", 1, []),
    ("$$a$$ and so $$b$$", 2, []),
    ("$ x $ or $1 - p $, and $\\approx$0.3", 3, []),
    ("It costs $5 and $6.", 0, []),
    ("It costs 5$ and 6$.", 0, []),
    ("It costs $5, so $x$ is \\$5.", 1, []),
    ("For step 2 $ x = 3 $ and $ \\int f dx dy $ and $ \\text{if it holds} $", 3, []),
    ("The price in $ is p, and the cost in $ is $q$.", 1, []),
    ("The mean is $E[T] = 1/a and we accept with chance $a$ or $b$.", 2, []),
    (r"$P(\text{keep if $u<p$}) = p$", 1, []),
    (r"So \(a_1\) and \[ b \] and \[c \le 2\]", 3, []),
    (r"\begin{proof} Let $x>0$. \end{proof}", 1, []),
    (r"$$a = b \\ c \tag{1}$$ $$d \\$$ $$\sum_{\substack{i\\j}} x$$", 3, []),
    (r"$\boxed{a \\ b}$ $a \newline b$", 0, None),
    (r"$X ~ Bin(n, p)$ $Y_{i}~\mathcal{N}(0, 1)$", 0, None),
    (r"$\text{so}~P(A)~=~b$", 1, []),
    ("One $ here\n\nand one $ there, with $y$", 1, []),
    ("$x % 2 = 0$ but $5\\%$", 1, ["$x % 2 = 0$"]),
    (r"$\boxed{p}$ $\cancel{q}$ $$r \tag{1}$$ $s \tag{2}$ $$t \label{a}\tag{1}$$", 5, []),
    (r"so \begin{align*}a&=b\\c&=d\end{align*} and \begin{cases}1&x\\0&y\end{cases}", 2, []),
    (r"$\mathbb{E}\mathcal{F}\boldsymbol{\mu}\color{red}{x}\binom{n}{k}\text{é <b> م}$", 1, []),
    (r"$\left(\sum_{i=1}^n\underbrace{x_i}_{a}\right)\xrightarrow{d}\operatorname{Var}$", 1, []),
    (r"$\frac{1$ and $\nosuch x$ and $a^b^c$", 0, [r"$\frac{1$", r"$\nosuch x$", "$a^b^c$"]),
    (r"$\def\a{1}$ $\a$", 0, [r"$\def\a{1}$", r"$\a$"]),
    (r"$\href{a.html}{y}$ $\bbox[red]{y}\class{a}{y}$", 0, None),
    (r"$\mmlToken{mi}[style='top:0']{y}$ $\texttip{a}{b}$ $\require{html}$", 0, None),
    (r"$\begin{aligned}[z]&=f\end{aligned}$", 0, None),
    (r"$\begin{aligned}[t]g\end{aligned}$ $\pmb y$", 2, []),
    (r"$\begin{alignat}{999999999}a\end{alignat}$ $\pmb{\pmb{\pmb{\pmb x}}}$", 0, None),
    ("😀 نقبل $x < 1$ دائما", 1, []),
]


def pieces_of(page, formula=".formula"):
    """Return some HTML's text with "⟦⟧" around each formula's MathML, and its untypeset TeX."""
    soup = BeautifulSoup(page, "html.parser")
    for element in soup.select(formula):
        element.replace_with(f"⟦{''.join(element.math.get_text().split())}⟧")
    return " ".join(soup.get_text().split()), [code.get_text() for code in soup.select("code[dir]")]


def text_of(page):
    """Return the words of some HTML, with those of each formula."""
    return unicodedata.normalize("NFKC", pieces_of(page)[0])
