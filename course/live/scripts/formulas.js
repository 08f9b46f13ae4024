// The rules for the formulas in a written answer: where they are, and which of them are typeset.
// The preview imports this file, and course/reports/maths.py runs it for the marker and the feedback, so that the two
// agree. It may therefore import nothing, and use nothing that only a browser has.

/** @typedef {{source: string, tex?: string, display?: boolean}} Piece a formula, or words if it has no `tex` */

// A formula of over 5,000 characters is left as words, which keeps the search short when one is never closed.
const DOUBLE_DOLLARS = /\$\$(?<displayed>(?:\\[^]|[^\\]){1,5000}?)\$\$/;
const SINGLE_DOLLARS = /\$(?<inline>(?:\\[^]|[^$\\\n]|\n(?![ \t]*\n)){1,5000})\$/;
const ENVIRONMENT = /\\begin\{(?<name>[a-zA-Z]+\*?)\}[^]{1,5000}?\\end\{\k<name>\}/;
const BRACKETS = /\\\((?<round>[^]{1,5000}?)\\\)|\\\[(?<square>[^]{1,5000}?)\\\]/;
// In Markdown, Jupyter needs two backslashes before each of those brackets, and takes two before a dollar as one.
const MARKDOWN_BRACKETS = /\\\\\((?<round>[^]{1,5000}?)\\\\\)|\\\\\[(?<square>[^]{1,5000}?)\\\\\]/;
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
// TeX takes these brackets for an option and drops them, as in \begin{aligned} [z^k] f(z).
const SWALLOWED_BRACKETS = /\\begin\{(aligned|gathered|array)\}\s*\[(?![tbc]\])/;
// These would keep MathJax busy for minutes: thousands of columns, and \pmb, which doubles its text, many times over.
const TOO_MUCH_WORK = /\\begin\{x*align(ed)?at\*?\}\s*(\[.\]\s*)?\{\s*\d{3}|(\\pmb[\s{]*){4}/;
// A formula may make no link or style. The id of a numbered equation is harmless.
const UNSAFE_ATTRIBUTE = / (href|src|style|class|fontfamily)=| id="(?!mjx-eqn:)/;
// This finds an error, an unknown command, and words that only a pointer would reveal.
const UNREADABLE = /<merror|<mtext mathcolor="red">\\|<maction/;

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
    if (inline && arePrices(text.charAt(match.index - 1), inline, text.charAt(pattern.lastIndex))) {
      pattern.lastIndex = match.index + 1;
      continue;
    }
    // Only a displayed formula has room for a number.
    const display = !(inline ?? round) || /\\tag\b/.test(tex);
    pieces.push({ source: text.slice(end, match.index) }, { source: match[0], tex, display });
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
  return ![DEFINING_COMMAND, COMMENT, SWALLOWED_BRACKETS, TOO_MUCH_WORK].some((pattern) => pattern.test(tex));
}

/**
 * Return whether the MathML that MathJax made is fit to show. If not, the formula is shown as it was typed.
 * @param {string} mathML
 */
export function mayShow(mathML) {
  return !UNSAFE_ATTRIBUTE.test(mathML) && !UNREADABLE.test(mathML);
}
