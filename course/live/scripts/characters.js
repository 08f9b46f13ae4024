// Deals with the unusual characters that come with code from a PDF or a chat, for editor.js and highlighting.js.
// course/slicing/characters.py makes the same repairs when code is run, so a paste changes only how the code looks.

export const COMMENT = /#.*/;
// A string's closing quotes are optional, because it may still be being typed.
const LONG_STRING = /"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)/;
const SHORT_STRING = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/;
export const STRING = new RegExp(`${LONG_STRING.source}|${SHORT_STRING.source}`);
/** Outside strings and comments, Python accepts only plain ASCII and the letters of names. */
export const UNUSUAL = /[\p{Cf}\uff01-\uff5e]|[^\t\n\f -~\p{ID_Continue}]/u;

const DOUBLE_QUOTES = "“”„";
const SINGLE_QUOTES = "‘’‚";
const CURLY_STRING = [`${DOUBLE_QUOTES}"`, `${SINGLE_QUOTES}'`]
  .map((all) => `[${all.slice(0, -1)}](?:[${all}]{2}[^]*?[${all}]{3}|(?:\\\\.|[^${all}\\\\\\n])*[${all}])`)
  .join("|");
const OPERATORS = new Map(
  Object.entries({ "−": "-", "‐": "-", "‑": "-", "–": "-", "∗": "*", "∕": "/", "≤": "<=", "≥": ">=", "≠": "!=" }),
);
const SPACE = /\p{Zs}/u;
const INVISIBLE = /[\p{Cf}\p{Cc}]/u;
// These are the wide forms of ASCII that East Asian keyboards type.
const WIDE_FORM = /[\uff01-\uff5e]/;

const TOKEN = new RegExp(
  `${COMMENT.source}|${STRING.source}|(?<curly>${CURLY_STRING})|(?<unusual>${UNUSUAL.source})` +
    "|(?<tab>\\t(?<=(?:^|\\n)[\\t ]*))", // one that indents a line
  "gu",
);

/** @param {string} string with curly quotes at its ends */
function straighten(string) {
  const [curly, quote] = DOUBLE_QUOTES.includes(string[0]) ? [DOUBLE_QUOTES, '"'] : [SINGLE_QUOTES, "'"];
  const length = string.length > 2 && `${curly}${quote}`.includes(string[1]) ? 3 : 1;
  return quote.repeat(length) + string.slice(length, -length) + quote.repeat(length);
}

/** @param {string} character is returned as it is, unless it has only one possible meaning */
function repairCharacter(character) {
  if (SPACE.test(character)) return " ";
  if (INVISIBLE.test(character)) return "";
  if (WIDE_FORM.test(character)) return character.normalize("NFKC");
  return OPERATORS.get(character) ?? character;
}

/**
 * Return some code with plain spaces, quotes and operators. The insides of strings and comments stay as they are.
 * @param {string} code
 * @param {string} before the code above the place where it goes
 * @param {string} indent replaces each tab of a line's indentation
 */
export function repair(code, before = "", indent = "\t") {
  const whole = before + code.replace(/\r\n?/g, "\n");
  let [repaired, end] = ["", before.length];
  for (const { 0: found, index, groups = {} } of whole.matchAll(TOKEN)) {
    if (index < before.length) continue;
    let plain = found;
    if (groups.curly) plain = straighten(found);
    else if (groups.unusual) plain = repairCharacter(found);
    else if (groups.tab) plain = indent;
    repaired += whole.slice(end, index) + plain;
    end = index + found.length;
  }
  return repaired + whole.slice(end);
}

/**
 * Return the name and the line of the first unusual character of some code, or "" if there is none.
 * @param {string} code
 */
function firstUnusual(code) {
  const found = [...code.matchAll(TOKEN)].find(({ groups }) => groups?.unusual || groups?.curly);
  if (!found) return "";
  const [character] = found[0];
  const line = code.slice(0, found.index).split("\n").length;
  const number = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  let name = `the character ${character}`;
  if (SPACE.test(character)) name = "an unusual space";
  else if (/[\p{C}\p{Z}]/u.test(character)) name = "an invisible character";
  return `Line ${line} has ${name} (${number})`;
}

/**
 * Return a note about the unusual characters of some code, or "" if there are none.
 * @param {string} code
 */
export function describeUnusual(code) {
  const first = firstUnusual(code);
  if (!first) return "";
  const left = firstUnusual(repair(code));
  return left ? `${left}, which Python cannot read.` : `${first}. That is repaired when the code runs.`;
}
