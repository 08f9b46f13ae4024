// Carries a result in the metadata of its answer's cell, so that "Load my work" can show the verdict again.
// handout.js writes it, and finding-answers.js reads it. Downloads hold this, so its keys must not change.
// Anyone can edit a notebook, so `grade` never reads the verdict.

/**
 * @import {NotebookCell} from "./notebook.js"
 * @import {Result, Verdict} from "./results.js"
 */

const FORMAT = 1;
const STATES = ["passed", "failed", "error", "stopped", "ran"];

/**
 * Note a result in its cell. Its outputs are only counted, since the notebook has them already:
 * its own are the first of this cell's, and the check's are the last of the cell that shows the verdict.
 * @param {NotebookCell} cell
 * @param {Result} result
 */
export function storeResult(cell, { source, own, check, ...rest }) {
  // With `ran`, the marker is told if the code is edited after its run, here or in Jupyter.
  cell.metadata.condbern = { ran: source, result: { format: FORMAT, own: own.length, check: check.length, ...rest } };
}

/**
 * @param {Record<string, unknown>} stored
 * @returns {Verdict | undefined}
 */
function readVerdict({ state, message, name, where, line }) {
  if (!STATES.includes(`${state}`)) return undefined;
  return {
    state: /** @type {Verdict["state"]} */ (`${state}`),
    message: typeof message === "string" ? message : "",
    name: typeof name === "string" ? name : undefined,
    where: Array.isArray(where) ? where.map(String) : undefined,
    line: Number.isInteger(line) ? Number(line) : undefined,
  };
}

/**
 * Return the result that a cell holds, if it has a sound one. Its outputs are given as counts.
 * @param {NotebookCell} cell
 * @returns {(Omit<Result, "own" | "check"> & {own: number, check: number}) | undefined}
 */
export function storedResultOf(cell) {
  const { ran, result } = Object(cell.metadata?.condbern);
  const { format, own, check, verdict, basis } = Object(result);
  // Jupyter gives a cell a count when it runs it, and the outputs are then no longer this result's.
  if (format !== FORMAT || cell.execution_count || typeof ran !== "string") return undefined;
  if (![own, check].every((count) => Number.isInteger(count) && count >= 0)) return undefined;
  const isSoundBasis = Array.isArray(basis?.uses) && typeof basis.cells === "object" && basis.cells !== null;
  return { source: ran, own, check, verdict: readVerdict(Object(verdict)), ...(isSoundBasis && { basis }) };
}
