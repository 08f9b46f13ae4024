// Limits the memory of the worker's Python, so that a runaway loop gets a MemoryError and the tab survives.

// The tab should stay under 1 GB. The page, the browser and the compiled code of SciPy need about 500 MB of that
// for exercises, and about 600 MB for a chapter, which is a longer page. Chapters 8 and 12 come nearest to the limit.
const MAX_BYTES = 320 * 2 ** 20;
// Python's files are held outside its own memory.
const MAX_WRITTEN_BYTES = 64 * 2 ** 20;
// A run that fails after taking this much more memory was probably a runaway.
const RUNAWAY_BYTES = 100 * 2 ** 20;
const PAGE_BYTES = 2 ** 16;

let bytes = 0;
let isFull = false;

/** Return the size of Python's memory. It never shrinks: only ending the worker gives it back. */
export const memoryBytes = () => bytes;

/** Say whether Python's latest request for more memory was refused. */
export const memoryIsFull = () => isFull;

/**
 * Say whether a run that has failed took so much memory, or all that was left, that it should be given back.
 * @param {number} before the size of the memory when the run began
 */
export function hasRunAway(before) {
  if (isFull && bytes > MAX_BYTES - RUNAWAY_BYTES) return true;
  return bytes > Math.max(before + RUNAWAY_BYTES, MAX_BYTES / 2);
}

/** Forget that an earlier run was refused more memory. */
export function forgetRefusal() {
  isFull = false;
}

/** Refuse to let WebAssembly's memory pass the limit. Pyodide has no option for this. */
export function limitMemory() {
  const grow = WebAssembly.Memory.prototype.grow;
  WebAssembly.Memory.prototype.grow = function (/** @type {number} */ pages) {
    isFull = this.buffer.byteLength + pages * PAGE_BYTES > MAX_BYTES;
    if (isFull) throw new RangeError("Python's memory is full");
    const before = grow.call(this, pages);
    bytes = this.buffer.byteLength;
    return before;
  };
}

/**
 * Report a full disk when the reader's code writes files without end.
 * @param {any} pyodide
 */
export function limitFiles({ FS, ERRNO_CODES }) {
  const write = FS.write;
  let written = 0;
  FS.write = (/** @type {any} */ stream, /** @type {any[]} */ ...rest) => {
    const isOurs = /^\/(packages|wheels|dev)\//.test(stream.path);
    if (!isOurs && written > MAX_WRITTEN_BYTES) throw new FS.ErrnoError(ERRNO_CODES.ENOSPC);
    const count = write(stream, ...rest);
    if (!isOurs) written += count;
    return count;
  };
}
