// Records what a result rests on, apart from its own code, and says which of that has changed since.
// runner.js uses this to decide whether a result is out of date.
import { statementsOf } from "./statements.js";

/**
 * @import {Cell, Program} from "./python.js"
 * @import {Statement} from "./statements.js"
 *
 * @typedef {object} Basis Students' browsers and downloads store this, so its keys must not change.
 * @property {1} format
 * @property {string} check the hash of the check
 * @property {string[]} uses the names of the cells that Python needed. All of their code matters.
 * @property {boolean} looksAhead whether it needed a cell further down the page
 * @property {Record<string, string>} cells by a cell's name, the hash of the code in it that matters
 * @property {string} imports the hash of the imports that matter, in whichever cell they are
 * @property {boolean} [assumed] whether it was recorded only later, for a result that had none
 *
 * @typedef {{cell: Cell, statement: Statement}} Placed
 */

/**
 * Return a short name for a text. Browsers store these, so the formula must not change.
 * @param {string} text
 */
export function hashOf(text) {
  let hash = 0x811c9dc5; // FNV-1a
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length}-${hash >>> 0}`;
}

/** @param {Cell[]} cells */
const placedIn = (cells) => cells.flatMap((cell) => statementsOf(cell.source).map((statement) => ({ cell, statement })));

/**
 * Return the statements of other cells that an answer and its check may need.
 * This follows kernel/prerequisites.py. Where it is unsure, it chooses too many.
 * @param {Program} program
 * @param {boolean} looksAhead whether later cells supply the names that are missing
 */
function neededBy({ cell, check, trial = "", before, after }, looksAhead) {
  const checking = placedIn([{ name: "", source: check }]);
  const own = [...placedIn([cell, { name: "", source: trial }]), ...checking];
  const page = [...placedIn(before), ...own];
  const end = page.length;
  if (looksAhead) page.push(...placedIn(after));
  /** @type {Set<Placed>} */
  const chosen = new Set();

  /** @param {number} position */
  function choose(position) {
    if (chosen.has(page[position])) return;
    chosen.add(page[position]);
    const { kind, reads } = page[position].statement;
    // A function reads its global names when it is called, and not when it is defined.
    // Only the check's own functions can read its variables.
    const calledAt = checking.includes(page[position]) ? end : end - checking.length;
    for (const name of reads) supply(name, kind === "definition" ? calledAt : position);
  }

  /**
   * Choose the statements that make a name's value just before a position.
   * @param {string} name
   * @param {number} start
   */
  function supply(name, start) {
    const changers = [];
    for (let position = start - 1; position >= 0; position--) {
      const { kind, binds, changes } = page[position].statement;
      if (binds.has(name) || binds.has("*")) choose(position);
      else if (changes.has(name) && kind !== "definition") changers.push(position);
      if (!binds.has(name) || kind === "other") continue;
      // `plt.plot(...)` does not change `plt`, nor `study(f)` the function.
      if (kind === "assignment") changers.forEach(choose);
      return;
    }
    if (start < page.length && looksAhead) supply(name, page.length);
  }

  for (let position = end - own.length; position < end; position++) choose(position);
  return page.filter((placed) => chosen.has(placed) && !own.includes(placed));
}

/**
 * Return what the run of a program rests on.
 * @param {Program} program
 * @param {string[]} ran the cells whose statements Python ran, as its verdict gives them
 */
export function basisOf(program, ran) {
  const needed = program.kind === "answer" ? neededBy(program, true) : [];
  // Many answers repeat `import numpy as np`. That does not make them depend on each other.
  const gaveOnlyImports = (/** @type {string} */ name) => {
    const given = needed.filter(({ cell }) => cell.name === name);
    return given.length > 0 && given.every(({ statement }) => statement.kind === "import");
  };
  const looksAhead = program.after.some(({ name }) => ran.includes(name));
  return describe(program, ran.filter((name) => !gaveOnlyImports(name)), looksAhead);
}

/**
 * @param {Program} program
 * @param {string[]} uses
 * @param {boolean} looksAhead
 * @returns {Basis}
 */
function describe(program, uses, looksAhead) {
  const needed = program.kind === "answer" ? neededBy(program, looksAhead) : [];
  /** @type {Record<string, string>} */
  const cells = {};
  for (const cell of [...program.before, ...program.after]) {
    const own = needed.filter((placed) => placed.cell === cell && placed.statement.kind !== "import");
    const mattersWhole = program.kind === "book" ? program.before.includes(cell) : uses.includes(cell.name);
    if (mattersWhole) cells[cell.name] = hashOf(cell.source);
    else if (own.length) cells[cell.name] = hashOf(own.map(({ statement }) => statement.text).join("\n"));
  }
  const imports = needed.filter(({ statement }) => statement.kind === "import").map(({ statement }) => statement.text);
  const importsHash = hashOf([...new Set(imports)].sort().join("\n"));
  return { format: 1, check: hashOf(program.check), uses, looksAhead, cells, imports: importsHash };
}

/**
 * Return a sentence that says what has changed since a basis was recorded, or "" if nothing has.
 * @param {Basis} basis
 * @param {Program} program as it stands now
 */
export function changeSince(basis, program) {
  if (basis.format !== 1) return "This result is from another version of the site.";
  const now = describe(program, basis.uses, basis.looksAhead);
  if (now.check !== basis.check) return "The check has been updated since this run.";
  const inOrder = [...program.before, ...program.after].map(({ name }) => name);
  const names = [...Object.keys(basis.cells), ...inOrder];
  // An edit can also change which cells above it matter, so the lowest is the one to name.
  const changed = names.findLast((name) => now.cells[name] !== basis.cells[name]);
  if (changed) return `This depends on the code of ${changed}, which has changed.`;
  if (now.imports !== basis.imports) return "An import that this depends on has changed.";
  return "";
}
