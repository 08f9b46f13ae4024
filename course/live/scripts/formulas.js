// The rules for the formulas in a written answer: where they are, and which of them are typeset.
// The preview imports this file, and course/reports/maths.py runs it for the marker and the feedback, so that the two
// agree. It may therefore import nothing, and use nothing that only a browser has.

/** @typedef {{source: string, tex?: string, display?: boolean}} Piece a formula, or words if it has no `tex` */

// A formula of over 5,000 characters is left as words, which keeps the search short when one is never closed.
const DOUBLE_DOLLARS = /\$\$(?<displayed>(?:\\[^]|[^\\]){1,5000}?)\$\$/;
// The dollars in \text{if $u<p$} do not end a formula.
const SINGLE_DOLLARS =
  /\$(?<inline>(?:\\text\{[^{}\n]{0,200}\}|\\(?!text\{[^{}\n]{0,200}\})[^]|[^$\\\n]|\n(?![ \t]*\n)){1,5000})\$/;
// LaTeX's environments for prose are words, which may hold formulas.
const ENVIRONMENT =
  /\\begin\{(?!proof|solution|itemize|enumerate|center|tab|document)(?<name>[a-zA-Z]+\*?)\}[^]{1,5000}?\\end\{\k<name>\}/;
const BRACKETS = /\\\((?<round>[^]{1,5000}?)\\\)|\\\[(?<square>[^]{1,5000}?)\\\]/;
// In Markdown, Jupyter needs two backslashes before each of those brackets, and takes two before a dollar as one.
// Text that was pasted from a chat has only one. But P\[X=1\] and \[0, 1\] are escaped brackets.
const MARKDOWN_BRACKETS = anyOf(
  /\\\\?\((?<round>[^]{1,5000}?)\\\\?\)/,
  /(?:\\\\\[|(?<![\w)])\\\[(?=\s|[^\]]{0,200}\\[a-zA-Z]))(?<square>[^]{1,5000}?)\\\\?\]/,
);
const MARKDOWN_DOLLAR = /\\\\\$/;
const MARKDOWN_CODE = /(?<!`)(?<ticks>`{3,9})[^]{1,5000}?\k<ticks>|(?<!`)(?<tick>``?)[^`\n]+\k<tick>/;
const ESCAPED = /\\[\\$`]/;
const IN_PLAIN_TEXT = anyOf(DOUBLE_DOLLARS, SINGLE_DOLLARS, ENVIRONMENT, BRACKETS, ESCAPED);
const IN_MARKDOWN = anyOf(
  ...[DOUBLE_DOLLARS, SINGLE_DOLLARS, ENVIRONMENT, MARKDOWN_BRACKETS],
  ...[MARKDOWN_DOLLAR, MARKDOWN_CODE, ESCAPED],
);

// A definition would outlive its formula, and change other people's.
const DEFINING_COMMAND = /\\(def|let|require|setOptions|unicode|newextarrow|[a-z]*command|[a-z]*environment|Declare)/;
// TeX drops the rest of a line after a percent sign. Students mean a remainder or a percentage by it.
const COMMENT = /(?<!\\)(\\\\)*%/;
// TeX makes a space of the tilde in X ~ Bin(n, p).
const HAS_THE_LAW = /(\w|_\{\w+\}) *~ *(\\\w+[{ ])?[A-Z]\w*\}? *(\\left)?[([]/;
// TeX takes these brackets for an option and drops them, as in \begin{aligned} [z^k] f(z).
const SWALLOWED_BRACKETS = /\\begin\{(aligned|gathered|array)\}\s*\[(?![tbc]\])/;
// These would keep MathJax busy for minutes: thousands of columns, and \pmb, which doubles its text, many times over.
const TOO_MUCH_WORK = /\\begin\{x*align(ed)?at\*?\}\s*(\[.\]\s*)?\{\s*\d{3}|(\\pmb[\s{]*){4}/;
// A formula may make no link or style. The id of a numbered equation is harmless.
const UNSAFE_ATTRIBUTE = / (href|src|style|class|fontfamily)=| id="(?!mjx-eqn:)/;
// This finds an error, an unknown command, words that only a pointer would reveal, and lines that would be joined.
const UNREADABLE = /<merror|<mtext mathcolor="red">\\|<maction| linebreak="newline"/;
// These may have lines of their own.
const GROUP = /\\begin\{[^]*\\end\{[^{}]*\}|\\(substack|displaylines)\{[^]*\}/g;
const COMMAND_WITH_ARGUMENT = /\\[a-zA-Z]+(\s*\{[^{}]*\})?/g;
// Two words side by side, though not "dx dy".
const TWO_WORDS = /(?<!\S)(\p{L}{2,},? \p{L}{3,}|\p{L}{3,},? \p{L}{2,})[,.:]?(?!\S)/u;

/** @param {RegExp[]} patterns */
function anyOf(...patterns) {
  return new RegExp(patterns.map(({ source }) => source).join("|"), "g");
}

/**
 * Return whether two dollar signs are those of prices, as in "$5 and $6" or "5$ and 6$".
 * @param {string} before the character before the first
 * @param {string} between
 * @param {string} after the character after the second
 */
function arePrices(before, between, after) {
  if (/^\d/.test(between)) return /\d/.test(after) || (/\s$/.test(between) && /[\p{L}\\$]/u.test(after));
  return /\d/.test(before) && /^[\s,.;]/.test(between);
}

/**
 * Return whether two dollar signs enclose a sentence, whose spaces TeX would drop. One of them may lack its partner.
 * @param {string} between
 */
function encloseProse(between) {
  return /\s$/.test(between) && TWO_WORDS.test(between.replace(COMMAND_WITH_ARGUMENT, "#"));
}

/**
 * Return TeX that keeps the lines of "a = b \\ c = d" apart. MathJax would run them together.
 * @param {string} tex
 */
function withLines(tex) {
  const lines = tex.replace(/\\\\\s*$/, " ");
  return lines.replace(GROUP, "").includes("\\\\") ? `\\begin{gather*}${lines}\\end{gather*}` : lines;
}

/**
 * Split a text into words and formulas. The pieces' sources, joined, are the text again.
 * @param {string} text
 * @param {boolean} isMarkdown
 * @returns {Piece[]}
 */
export function splitFormulas(text, isMarkdown = false) {
  const pattern = new RegExp(isMarkdown ? IN_MARKDOWN : IN_PLAIN_TEXT);
  const pieces = [];
  let end = 0;
  for (let match; (match = pattern.exec(text)); ) {
    const { displayed, inline, name, round, square } = match.groups ?? {};
    const tex = name ? match[0] : (displayed ?? inline ?? round ?? square);
    if (!tex?.trim()) continue;
    const after = text.charAt(pattern.lastIndex);
    if (inline && arePrices(text.charAt(match.index - 1), inline, after)) {
      pattern.lastIndex = match.index + 1;
      continue;
    }
    if (inline && encloseProse(inline)) {
      if (/[^\s,.;:?]/.test(after)) pattern.lastIndex -= 1; // The second sign may open a formula.
      continue;
    }
    // Only a displayed formula has room for a number.
    const display = !(inline ?? round) || /\\tag\b/.test(tex);
    pieces.push({ source: text.slice(end, match.index) }, { source: match[0], tex: withLines(tex), display });
    end = pattern.lastIndex;
  }
  pieces.push({ source: text.slice(end) });
  return pieces.filter(({ source }) => source !== "");
}

/**
 * Return whether MathJax may be given this TeX. If not, the formula is shown as it was typed.
 * @param {string} tex
 */
export function mayTypeset(tex) {
  return ![DEFINING_COMMAND, COMMENT, HAS_THE_LAW, SWALLOWED_BRACKETS, TOO_MUCH_WORK].some((bad) => bad.test(tex));
}

/**
 * Return whether the MathML that MathJax made is fit to show. If not, the formula is shown as it was typed.
 * @param {string} mathML
 */
export function mayShow(mathML) {
  return !UNSAFE_ATTRIBUTE.test(mathML) && !UNREADABLE.test(mathML);
}
