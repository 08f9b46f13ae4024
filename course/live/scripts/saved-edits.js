// Keeps a reader's edits to the book's own cells in localStorage, for cells.js.
// An edit is filed under the book's code, and not under the cell's number, which an update of the book may change.
// docs/in-page.md lists the keys, which must not change.
import { hashOf } from "./basis.js";

/**
 * @typedef {object} Edit
 * @property {1} format
 * @property {string} heading that of the cell's section
 * @property {string} original the book's code
 * @property {string} source the reader's code
 */

// _static/live.js looks for keys that start with this.
const KEY_PREFIX = `condbern-edit:${location.pathname.replace(/\.html$/, "")}:`;

/**
 * Return the key of each cell. Cells with the same code are told apart by their headings, and then by their order.
 * So a key changes if such a cell is added or removed, and an edit never moves to its twin.
 * @param {{heading: string, original: string}[]} cells
 */
export function keysOf(cells) {
  return cells.map((cell) => {
    const twins = cells.filter(({ original }) => original === cell.original);
    const place = twins.length > 1 ? `:${hashOf(cell.heading)}:${twins.indexOf(cell) + 1}/${twins.length}` : "";
    return KEY_PREFIX + hashOf(cell.original) + place;
  });
}

/** Return this page's edits by their keys. One that is damaged, or is in a later format, is left as it is. */
export function readEdits() {
  /** @type {Map<string, Edit>} */
  const edits = new Map();
  for (const key of storedKeys()) {
    try {
      const edit = JSON.parse(`${localStorage.getItem(key)}`);
      if (edit.format === 1 && typeof edit.source === "string") edits.set(key, edit);
    } catch {
      continue;
    }
  }
  return edits;
}

function storedKeys() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
  } catch {
    return []; // The refusal is reported when there is something to save.
  }
}

/**
 * Store an edit, or remove it if it is null. Return whether the reader's code is now safe.
 * @param {string} key
 * @param {Omit<Edit, "format"> | null} edit
 */
export function writeEdit(key, edit) {
  try {
    if (edit) localStorage.setItem(key, JSON.stringify({ format: 1, ...edit }));
    else localStorage.removeItem(key);
    return true;
  } catch {
    return edit === null;
  }
}
