// An answer that is typed in the page is plain text with TeX, but a notebook holds it in a Markdown cell.
// handout.js escapes it, so that Jupyter shows it as the page did, and finding-answers.js undoes that.
// course/reports/maths.py runs this file too, after formulas.js, for the feedback notebook.
import { mayTypeset, splitFormulas } from "./formulas.js";

// Only the signs that Markdown would act on are escaped, so that the source stays easy to read.
const ACTIVE_SIGN = new RegExp(
  [
    /\\(?=[!-/:-@[-`{-~\n]|$)/, // a backslash that would escape something
    /[`$]|~(?! )|<(?=[\w/!?])|&(?=#?\w+;)|\](?=[(:])/,
    /(?<!\S )\*|\*(?! )|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
    /(?<=(?:^|\n) {0,3})[-+=#>|]|(?<=(?:^|\n) {0,3}:)-|(?<=(?:^|\n) {0,3}\d{1,9})[.)](?!\S)/, // what opens a block
  ]
    .map(({ source }) => source)
    .join("|"),
  "gu",
);
const ESCAPED_SIGN = /\\\\(\$)|\\([!-/:-@[-`{-~])/g;
// Markdown takes an indented line for code, and joins two lines unless the first ends in two spaces.
const DEEP_INDENT = /(?<=\n)(?: {4}| *\t)[ \t]*/g;
const LINE_END = /(?<!\n)\n(?!\n)/g;
const NO_BREAK_SPACE = "\u00a0";
// Jupyter typesets these with no dollars, and no backslash stops it. An invisible character after the first one does.
const OPENS_FORMULA = /\\(?=(?:begin|end|ref|eqref)\s*\{|\([^]{1,5000}?\\\)|\[[^]{1,5000}?\\\])/g;
const WORD_JOINER = "\u2060";

/**
 * Return Markdown that shows the words as they are, dollar signs included.
 * @param {string} words
 */
export function escapeMarkdown(words) {
  // Jupyter looks for formulas after Markdown has removed one backslash, so a dollar needs two.
  return words
    .replace(OPENS_FORMULA, `\\${WORD_JOINER}`)
    .replace(ACTIVE_SIGN, (sign) => (sign === "$" ? "\\\\$" : `\\${sign}`))
    .replace(DEEP_INDENT, (indent) => NO_BREAK_SPACE.repeat(indent.length))
    .replace(LINE_END, "  \n");
}

/**
 * Return Markdown that Jupyter shows as the preview shows the text.
 * @param {string} text
 */
export function toMarkdown(text) {
  const pieces = splitFormulas(text).map(({ source, tex, display }) => {
    if (!tex) return escapeMarkdown(source.replaceAll("\\$", "$"));
    if (!mayTypeset(tex)) return escapeMarkdown(source);
    const dollars = display ? "$$" : "$";
    return /^\\[([]/.test(source) ? dollars + tex + dollars : source;
  });
  return pieces.join("");
}

/**
 * Return the plain text of what `toMarkdown` made, which may have been edited since.
 * @param {string} markdown
 */
export function fromMarkdown(markdown) {
  const pieces = splitFormulas(markdown, true).map(({ source, tex }) => {
    if (tex) return source;
    const words = source.replace(ESCAPED_SIGN, (_, dollar, sign) => (dollar ? "\\$" : sign));
    return words.replaceAll("  \n", "\n").replaceAll(NO_BREAK_SPACE, " ").replaceAll(WORD_JOINER, "");
  });
  return pieces.join("");
}
