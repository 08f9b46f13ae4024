// The notebook format: reading a file that a student chooses, and the text and id of a cell.
// A file may have been saved by any program, so nothing in it is assumed to have the right type.

/**
 * @typedef {{cell_type: string, source: string | string[]} & Record<string, any>} NotebookCell
 * @typedef {{cells: NotebookCell[], metadata: Record<string, any>}} Notebook
 */

const MAX_CELLS = 2000;

/**
 * Return text that a notebook stores either whole or as a list of lines, with "\n" between lines.
 * @param {unknown} value
 */
export function textOf(value) {
  const lines = [value].flat().filter((line) => typeof line === "string");
  return lines.join("").replace(/\r\n?/g, "\n");
}

/**
 * Return the id that the handout gave a cell. The cell's own `id` may have been shortened.
 * @param {NotebookCell} cell
 */
export const idOf = (cell) => `${cell.metadata?.nbgrader?.grade_id ?? cell.id}`;

/**
 * Decode a file in any of the encodings that editors on Windows use.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  // UTF-16 starts with the mark FE FF or FF FE, or with a "{" that has a zero byte on one side.
  const [first, second] = bytes;
  if (first === 0xfe || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * Read a notebook, or throw an error that says what is wrong with the file.
 * @param {Uint8Array} bytes
 * @returns {Notebook}
 */
export function readNotebook(bytes) {
  const text = decode(bytes).trim();
  if (!text) throw new Error("it is empty");
  let notebook;
  try {
    notebook = JSON.parse(text.slice(0, text.lastIndexOf("}") + 1)); // Anything after the last brace is ignored.
  } catch {
    throw new Error(text.startsWith("{") ? "it is damaged or incomplete" : "it is not a notebook (.ipynb)");
  }
  if (!Array.isArray(notebook?.cells)) throw new Error("it is not a notebook (.ipynb)");
  if (notebook.cells.length > MAX_CELLS) throw new Error(`it has over ${MAX_CELLS} cells`);
  // `Object` leaves an object as it is, and makes any other value safe to look into.
  return { cells: notebook.cells.map(Object), metadata: Object(notebook.metadata) };
}
