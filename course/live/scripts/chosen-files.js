// Reads the notebooks in the files that a student chooses for "Load my work", which may be zips.
import { messageOf } from "./dom.js";
import { readNotebook } from "./notebook.js";
import { isZip, listZip } from "./zip.js";

/**
 * @import {Notebook} from "./notebook.js"
 * @import {ZippedFile} from "./zip.js"
 */

export const MAX_MEGABYTES = 50; // the same limit as `grade` has for one file
const MAX_NOTEBOOKS = 40;
// A browser or an editor may add a suffix to a notebook's name.
const NOTEBOOK_NAME = /\.ipynb(\.json|\.txt)?$/i;
// macOS and Jupyter leave files that are named like notebooks: `__MACOSX/._NAME`, and those in `.ipynb_checkpoints`.
const LITTER = /(^|[/\\])(__MACOSX[/\\]|\._|\.ipynb_checkpoints[/\\])/;

/** @param {{size: number}[]} files */
const isTooLarge = (files) => files.reduce((total, { size }) => total + size, 0) > MAX_MEGABYTES * 1e6;

/**
 * @param {Uint8Array<ArrayBuffer>} zip
 * @returns {Promise<ZippedFile[]>}
 */
async function notebooksInZip(zip) {
  const entries = listZip(zip).filter(({ name }) => NOTEBOOK_NAME.test(name) && !LITTER.test(name));
  if (!entries.length) throw new Error("it holds no notebook (.ipynb)");
  if (entries.length > MAX_NOTEBOOKS) throw new Error(`it holds over ${MAX_NOTEBOOKS} notebooks`);
  if (isTooLarge(entries)) throw new Error(`it unpacks to over ${MAX_MEGABYTES} MB`);
  const files = [];
  for (const { name, read } of entries) files.push({ name: `${name.split(/[/\\]/).at(-1)}`, bytes: await read() });
  return files;
}

/**
 * Call a function that reads a file. If the file is one of several, its error must name it.
 * @template Value
 * @param {string} name or "" for a file that the student chose alone
 * @param {() => Value | Promise<Value>} read
 */
async function namingErrors(name, read) {
  try {
    return await read();
  } catch (error) {
    throw name ? new Error(`${name} cannot be read, because ${messageOf(error)}`, { cause: error }) : error;
  }
}

/**
 * Return every notebook, or throw an error that says what is wrong with one of the files.
 * @param {File[]} files
 * @returns {Promise<{name: string, notebook: Notebook}[]>}
 */
export async function readNotebooks(files) {
  if (isTooLarge(files)) throw new Error(`it is over ${MAX_MEGABYTES} MB`);
  if (files.length > MAX_NOTEBOOKS) throw new Error(`it has over ${MAX_NOTEBOOKS} files`);
  const notebooks = [];
  for (const file of files) {
    const label = files.length > 1 ? file.name : "";
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (!isZip(bytes)) {
      notebooks.push({ name: file.name, notebook: await namingErrors(label, () => readNotebook(bytes)) });
      continue;
    }
    for (const inner of await namingErrors(label, () => notebooksInZip(bytes))) {
      notebooks.push({ name: inner.name, notebook: await namingErrors(inner.name, () => readNotebook(inner.bytes)) });
    }
  }
  return notebooks;
}
