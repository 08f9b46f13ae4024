// Lists the top-level statements of some Python, with the names that each one binds and reads, for basis.js.
// course/slicing does this exactly. But the page must know at each key press, and without fetching Python.
import { COMMENT, repair, STRING } from "./characters.js";

/**
 * @typedef {object} Statement
 * @property {string} text
 * @property {"import" | "definition" | "assignment" | "other"} kind all but "other" are sure to bind their names
 * @property {Set<string>} binds the names to which it may give a value; "*" for `from module import *`
 * @property {Set<string>} changes those whose values it may alter in place
 * @property {Set<string>} reads
 *
 * @typedef {{text: string, code: string, indent: number}} Line `code` has no strings, comments or line breaks
 */

const PIECE = new RegExp(`(${COMMENT.source})|(\\b[rR]?[fF][rR]?)?(${STRING.source})|\\\\\\n|[^]`, "g");
// Attributes and keyword arguments are not variables.
const VARIABLE = /(?<![\p{ID_Continue}.])[\p{ID_Start}_]\p{ID_Continue}*(?!\p{ID_Continue}|\s*=(?!=))/gu;
const NAME = /[\p{ID_Start}_]\p{ID_Continue}*/gu;
const INNERMOST_BRACKETS = /[([{][^()[\]{}]*[)\]}]/g;
const DEFINITION = /^(?:async\s+)?(?:def|class)\s+([^\s(:]+)(.*)/;
const IMPORT = /^(?:from\s+\S+\s+)?import\b(.*)/;
const BLOCK_HEAD = /^(?:if|elif|else|for|while|with|try|except|finally)\b[^:]*:/;
const CONTINUES_BLOCK = /^(?:elif|else|except|finally)\b/;
const ASSIGNMENT = /^(.*?[^=!<>:])=(?!=)(.*)/;
const PASTED_PROMPT = /^(?:>>>|\.\.\.) |^%time /gm;
const MAX_REMEMBERED = 200;

/** @type {Map<string, Statement[]>} by their source, since every key press asks about every cell */
const remembered = new Map();

/** @param {string} source */
export function statementsOf(source) {
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  const statements = remembered.get(source) ?? groupLines(logicalLines(source)).map(describe);
  remembered.set(source, statements);
  return statements;
}

/**
 * Return the lines of code. One that is continued by a bracket, a long string or a backslash counts once.
 * @param {string} source
 */
function logicalLines(source) {
  const plain = `${repair(source)}\n`.replace(PASTED_PROMPT, "");
  /** @type {Line[]} */
  const lines = [];
  let [text, code, depth] = ["", "", 0];
  for (const { 0: piece, 1: comment, 2: formatPrefix, 3: string, index } of plain.matchAll(PIECE)) {
    if (comment) continue;
    text += piece;
    if (string) {
      const fields = formatPrefix ? (string.match(/(?<=\{)[^{}]*/g) ?? []) : [];
      code += `(${fields.flatMap((field) => field.match(NAME) ?? [])})`;
      continue;
    }
    if ("([{".includes(piece)) depth += 1;
    if (")]}".includes(piece)) depth -= 1;
    code += piece.includes("\n") ? " " : piece;
    // A bracket that is not closed yet must not hide the definitions below it.
    if (piece === "\n" && (depth <= 0 || index === plain.length - 1 || plain.startsWith("def ", index + 1))) {
      if (code.trim()) lines.push({ text: text.trimEnd(), code: code.trim(), indent: code.search(/\S/) });
      [text, code, depth] = ["", "", 0];
    }
  }
  return lines;
}

/**
 * Return the lines of each top-level statement.
 * @param {Line[]} lines
 */
function groupLines(lines) {
  /** @type {Line[][]} */
  const groups = [];
  for (const line of lines) {
    const group = groups.at(-1);
    const isDecorated = group?.at(-1)?.code.startsWith("@");
    if (group && (line.indent > group[0].indent || isDecorated || CONTINUES_BLOCK.test(line.code))) group.push(line);
    else groups.push([line]);
  }
  return groups;
}

/**
 * @param {Line[]} lines
 * @returns {Statement}
 */
function describe(lines) {
  /** @type {Statement} */
  const statement = { text: "", kind: "other", binds: new Set(), changes: new Set(), reads: new Set() };
  statement.text = lines.map(({ text }) => text).join("\n");
  const parts = lines.flatMap(({ code }) => code.split(";").map((part) => part.trim()));
  for (const part of parts) addNames(statement, part);

  const head = parts.find((part) => !part.startsWith("@")) ?? "";
  const [, defined] = head.match(DEFINITION) ?? [];
  if (defined) {
    // What its body binds is local, unless it is declared to be global.
    const globals = parts.flatMap((part) => part.match(/^global\s(.*)/)?.[1].match(NAME) ?? []);
    return { ...statement, kind: "definition", binds: new Set([defined, ...globals]) };
  }
  if (IMPORT.test(head) && parts.length === 1) statement.kind = "import";
  else if (!BLOCK_HEAD.test(head) && ASSIGNMENT.test(head)) statement.kind = "assignment";
  return statement;
}

/**
 * Add the names of one line to its statement. Names that the statement has already bound do not count as read.
 * @param {Statement} statement
 * @param {string} code
 */
function addNames({ binds, changes, reads }, code) {
  const add = (/** @type {Set<string>} */ names, /** @type {string[]} */ more) => {
    for (const name of more) if (names === binds || !binds.has(name)) names.add(name);
  };
  const variablesIn = (text = "") => text.match(VARIABLE) ?? [];

  const [, defined, signature] = code.match(DEFINITION) ?? [];
  const body = code.replace(BLOCK_HEAD, "").trim();
  const [, imported] = body.match(IMPORT) ?? [];
  if (defined) {
    const parameters = code.startsWith("class") ? [] : [...signature.matchAll(/[(,][\s*]*([^\s,=:()]+)/g)];
    add(binds, [defined, ...parameters.map(([, name]) => name)]);
    add(reads, variablesIn(signature));
  } else if (imported) {
    add(binds, imported.split(",").map((item) => item.replace(/.*\sas\s|\..*|[\s()]/g, "")));
  } else {
    // A comprehension's variables are its own.
    const loopVariables = [...code.matchAll(/\bfor\s(.*?)\sin\b/g)].flatMap(([, names]) => variablesIn(names));
    const { bound, changed, value } = targetsOf(body);
    const read = [...variablesIn(code).filter((name) => !bound.includes(name)), ...variablesIn(value)];
    add(reads, read.filter((name) => !loopVariables.includes(name)));
    add(changes, changed);
    const others = code.matchAll(/^for\s(.*?)\sin\b|^del\s([^[]*)$|\bas\s+(\w+)|(\w+)\s*:=/g);
    add(binds, [...bound, ...[...others].flatMap(([, ...names]) => variablesIn(names.join(" ")))]);
  }
}

/**
 * Return the names that a simple statement binds, those that it may change, and the code of its value.
 * @param {string} code
 * @returns {{bound: string[], changed: string[], value: string}}
 */
function targetsOf(code) {
  // Blank the inside of brackets, so that a keyword argument is not taken for an assignment.
  let outline = code;
  for (let previous = ""; outline !== previous; ) {
    previous = outline;
    outline = outline.replace(INNERMOST_BRACKETS, (inside) => "`".repeat(inside.length));
  }
  const [, left] = outline.match(ASSIGNMENT) ?? [];
  if (left === undefined) {
    // A call whose value is not used may be there for what it changes.
    const changed = /^(?:print|display|return|assert)\b|^$/.test(code) ? [] : (code.match(VARIABLE) ?? []);
    return { bound: [], changed, value: code };
  }
  const targets = code.slice(0, left.length).replace(/:[^\]]*$/, ""); // without an annotation
  const changed = [...targets.matchAll(/(\p{ID_Continue}+)\s*[.[]/gu)].map(([, name]) => name);
  const withoutIndices = targets.replace(/(?<=[\p{ID_Continue}\]])\[[^\]]*\]/gu, " ");
  const bound = (withoutIndices.match(VARIABLE) ?? []).filter((name) => !changed.includes(name));
  if (/[-+*/%&|^@]$/.test(left)) return { bound, changed, value: code.replace("=", " ") }; // `x += 1` reads x
  const rest = code.slice(left.length + 1);
  if (!ASSIGNMENT.test(outline.slice(left.length + 1))) return { bound, changed, value: rest };
  const chained = targetsOf(rest); // as in `x = y = 0`
  return { bound: [...bound, ...chained.bound], changed: [...changed, ...chained.changed], value: chained.value };
}
