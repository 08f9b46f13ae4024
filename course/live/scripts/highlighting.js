// Colours Python code for editor.js.
import { COMMENT, STRING, UNUSUAL } from "./characters.js";
import { make } from "./dom.js";

const KEYWORDS =
  "False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|" +
  "for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield";
const NUMBER = /\d[\d_]*\.?\d*(?:e[+-]?\d+)?/;
// Each group has the name of Pygments' class for that token, so the theme's colours apply.
const TOKEN = new RegExp(
  [
    `(?<c1>${COMMENT.source})`,
    `(?<s2>${STRING.source})`,
    `\\b(?<k>${KEYWORDS})\\b`,
    `\\b(?<mi>${NUMBER.source})`,
    `(?<unusual>${UNUSUAL.source})`, // live.css puts a frame round it.
  ].join("|"),
  "gu",
);

/**
 * Return the code as text, with a span around each token that has a colour.
 * @param {string} code
 */
export function highlight(code) {
  const pieces = document.createDocumentFragment();
  let end = 0;
  for (const match of code.matchAll(TOKEN)) {
    const groups = match.groups ?? {};
    const tokenClass = Object.keys(groups).find((name) => groups[name]) ?? "";
    pieces.append(code.slice(end, match.index), make("span", { class: tokenClass }, match[0]));
    end = match.index + match[0].length;
  }
  pieces.append(code.slice(end), "\n");
  return pieces;
}
