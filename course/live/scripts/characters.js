// Deals with the unusual characters that come with code from a PDF or a chat, for editor.js and highlighting.js.
// course/slicing makes the same repairs when code is run, so the editor changes only how the code looks.

const ODD_SPACE = /[^\P{Zs} ]/u;
const INVISIBLE = /\p{Cf}/u;
const CURLY_STRING = /[“”][^“”"\n]*[“”]|[‘’][^‘’'\n]*[‘’]/;
export const COMMENT = /#.*/;
// A string's closing quotes are optional, because it may still be being typed.
const LONG_STRING = /"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)/;
const SHORT_STRING = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/;
export const STRING = new RegExp(`${LONG_STRING.source}|${SHORT_STRING.source}`);
/** Outside strings and comments, Python accepts only plain ASCII and the letters of names. */
export const UNUSUAL = /\p{Cf}|[^\t\n -~\p{ID_Continue}]/u;

const TO_KEEP = `${COMMENT.source}|${STRING.source}`;
const TO_REPAIR = new RegExp(
  `${TO_KEEP}|(?<curly>${CURLY_STRING.source})|(?<space>${ODD_SPACE.source})|(?<invisible>${INVISIBLE.source})` +
    "|(?<tab>(?<=(?:^|\\n)[\\t ]*)\\t)",
  "gu",
);
const TO_NAME = new RegExp(`${TO_KEEP}|(?<unusual>${UNUSUAL.source})`, "gu");

/**
 * Return pasted text with its spaces and quotes made plain. Strings and comments stay as they are.
 * @param {string} before the code above the place where it goes
 * @param {string} pasted
 * @param {string} indent replaces each tab of a line's indentation
 */
export function repairPasted(before, pasted, indent) {
  const code = before + pasted.replace(/\r\n?/g, "\n");
  let [repaired, end] = ["", before.length];
  for (const { 0: found, index, groups = {} } of code.matchAll(TO_REPAIR)) {
    if (index < before.length) continue;
    let plain = found;
    if (groups.curly) {
      const quote = "“”".includes(found[0]) ? '"' : "'";
      plain = quote + found.slice(1, -1) + quote;
    } else if (groups.space) plain = " ";
    else if (groups.invisible) plain = "";
    else if (groups.tab) plain = indent;
    repaired += code.slice(end, index) + plain;
    end = index + found.length;
  }
  return repaired + code.slice(end);
}

/**
 * Return a sentence that names the first unusual character of some code and its line, or "" if there is none.
 * @param {string} code
 */
export function describeUnusual(code) {
  const found = [...code.matchAll(TO_NAME)].filter(({ groups }) => groups?.unusual);
  if (!found.length) return "";
  const { 0: character, index } = found[0];
  const line = code.slice(0, index).split("\n").length;
  const number = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  let name = `the character ${character}`;
  if (ODD_SPACE.test(character)) name = "an unusual space";
  else if (/[\p{C}\p{Z}]/u.test(character)) name = "an invisible character";
  const others = found.length > 1 ? ` The code has ${found.length} such characters, each in a frame.` : "";
  return `Line ${line} has ${name} (${number}), which is not part of Python.${others}`;
}
