// Fetches the files of the page's Python, for python.js, and compares each with its hash.
// The page holds on to them, so that a new worker can start with no connection.

/**
 * @typedef {object} Settings the contents of runtime.json, which runtime.py writes
 * @property {string} pyodide the address of Pyodide's folder
 * @property {string[]} core the names of Pyodide's own files
 * @property {Record<string, string>} hashes the SHA-256 of each file that Pyodide's lock file does not list
 * @property {Group} start the packages with which Python starts
 * @property {Record<string, Group>} later the packages that are fetched when they are imported, by their usual name
 *
 * @typedef {{packages: string[], bytes: number}} Group
 * @typedef {{packages: Record<string, {file_name: string, sha256: string, imports: string[]}>}} Lock
 * @typedef {Record<string, Blob>} Files by their names
 * @typedef {{settings: Settings, lock: Lock, files: Files, workerUrl: string}} Python
 * @typedef {(loaded: number, total: number) => void} ReportProgress
 * @typedef {"unreachable" | "outdated" | "altered"} Reason
 */

const HERE = new URL("./", import.meta.url).href;
const LOCK_FILE = "pyodide-lock.json";
const BOOK_FILE = "book.zip";
const PROGRESS_STEPS = 50;
// Several sites may share a host, and each removes the old files from its own cache.
const CACHE_NAME = `condbern-python:${new URL("../", HERE).pathname}`;
const OWN_IMPORT = /(?<=^import .* from ")\.\/[\w-]+\.js/gm;

export class DownloadError extends Error {
  /**
   * @param {Reason} reason
   * @param {string} address
   */
  constructor(reason, address) {
    super(`${reason}: ${address}`);
    this.reason = reason;
    this.address = address;
  }
}

/** @type {Map<string, Promise<any>>} */
const downloads = new Map();

/**
 * Return the result of a download that is made only once, unless it fails.
 * @template T
 * @param {string} name
 * @param {() => Promise<T>} download
 * @returns {Promise<T>}
 */
function once(name, download) {
  const result = downloads.get(name) ?? download();
  downloads.set(name, result);
  result.catch(() => downloads.delete(name));
  return result;
}

/**
 * Give back the memory of buffers now, by sending them where nobody will read them. An idle page may not collect
 * its garbage for a long time, and in Chromium `buffer.transfer(0)` frees nothing until it does.
 * @param {ArrayBufferLike[]} buffers
 */
function free(buffers) {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(null, [...new Set(buffers)]);
  port2.close();
}

/**
 * @param {string} address
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} count is told how many bytes have come so far
 */
async function fetchBlob(address, cache, count = () => {}) {
  const response = await fetch(address, { cache }).catch(() => null);
  // An update of the site removes the files of the version before it.
  if (response?.status === 404 && address.startsWith(HERE)) throw new DownloadError("outdated", address);
  if (!response?.ok || !response.body) throw new DownloadError("unreachable", address);
  const reader = response.body.getReader();
  const chunks = [];
  let bytes = 0;
  for (;;) {
    const { value } = await reader.read().catch(() => Promise.reject(new DownloadError("unreachable", address)));
    if (!value) break;
    chunks.push(value);
    count((bytes += value.length));
  }
  const blob = new Blob(chunks);
  free(chunks.map((chunk) => chunk.buffer));
  return blob;
}

/**
 * @param {Blob} blob
 * @param {string} hash SHA-256, in hexadecimal
 */
async function hasHash(blob, hash) {
  const expected = (hash.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
  if (crypto.subtle) {
    const content = await blob.arrayBuffer();
    const digest = await crypto.subtle.digest("SHA-256", content);
    free([content]);
    return new Uint8Array(digest).join() === expected.join();
  }
  // A site on plain HTTP has no `crypto.subtle`, but `fetch` can still make the comparison.
  const url = URL.createObjectURL(blob);
  try {
    await (await fetch(url, { integrity: `sha256-${btoa(String.fromCharCode(...expected))}` })).arrayBuffer();
    return true;
  } catch {
    return false;
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** Return the site's own store of files. There is none on plain HTTP, or where storage is switched off. */
async function openCache() {
  try {
    return await caches.open(CACHE_NAME);
  } catch {
    return null;
  }
}

/**
 * Return a file from an earlier visit, or else from the network. Its address holds its version, so any copy will do.
 * @param {string} address
 * @param {string | undefined} hash Pyodide publishes none for its core
 * @param {(bytes: number) => void} [count]
 */
async function fetchFile(address, hash, count) {
  const cache = await openCache();
  const stored = await cache
    ?.match(address)
    .then((response) => response?.blob())
    .catch(() => null);
  if (stored && hash && (await hasHash(stored, hash).catch(() => false))) return stored;

  /** @param {RequestCache} mode */
  async function attempt(mode) {
    const blob = await fetchBlob(address, mode, count);
    if (hash && !(await hasHash(blob, hash))) throw new DownloadError("altered", address);
    return blob;
  }
  // The browser's own cache may hold a damaged copy, or an error.
  const blob = await attempt("force-cache").catch(() => attempt("reload"));
  if (hash) cache?.put(address, new Response(blob)).catch(() => {}); // The disk may be full.
  return blob;
}

/**
 * Fetch files side by side.
 * @param {[string, string | undefined][]} wanted the address and the hash of each
 * @param {number} total their size in bytes
 * @param {ReportProgress} report
 * @returns {Promise<Files>}
 */
async function fetchFiles(wanted, total, report) {
  const counts = wanted.map(() => 0);
  let reported = -Infinity;
  let isOver = false;
  const entries = wanted.map(async ([address, hash], index) => {
    const count = (/** @type {number} */ bytes) => {
      counts[index] = bytes;
      const loaded = counts.reduce((sum, part) => sum + part);
      if (isOver || loaded - reported < total / PROGRESS_STEPS) return;
      reported = loaded;
      report(loaded, total);
    };
    return [address.split("/").at(-1), await once(address, () => fetchFile(address, hash, count))];
  });
  return Object.fromEntries(await Promise.all(entries).finally(() => (isOver = true)));
}

/**
 * Return a blob's address for one of our modules, with blobs' addresses for those that it imports.
 * @param {string} name
 * @returns {Promise<string>}
 */
async function moduleUrl(name) {
  const source = await (await fetchBlob(new URL(name, HERE).href, "default")).text();
  const names = source.match(OWN_IMPORT) ?? [];
  const urls = new Map(await Promise.all(names.map(async (other) => /** @type {const} */ ([other, await moduleUrl(other)]))));
  const linked = source.replace(OWN_IMPORT, (other) => `${urls.get(other)}`);
  return URL.createObjectURL(new Blob([linked], { type: "text/javascript" }));
}

/** @returns {Promise<Settings>} */
async function fetchSettings() {
  // Asking the server shows whether this page is from before an update.
  return JSON.parse(await (await fetchBlob(`${HERE}runtime.json`, "no-cache")).text());
}

/** @param {Settings} settings */
const folderOf = (settings) => new URL(settings.pyodide, HERE).href;

/**
 * @param {Group} group
 * @param {Settings} settings
 * @param {Lock} lock
 * @returns {[string, string][]} the address and the hash of each of a group's files
 */
function filesOf(group, settings, lock) {
  const packages = group.packages.map((name) => lock.packages[name]);
  return packages.map(({ file_name, sha256 }) => [folderOf(settings) + file_name, sha256]);
}

/** @param {Settings} settings */
async function removeOldFiles(settings) {
  const cache = await openCache();
  for (const request of (await cache?.keys()) ?? []) {
    if (![HERE, folderOf(settings)].some((folder) => request.url.startsWith(folder))) await cache?.delete(request);
  }
}

/**
 * Return all that a worker needs in order to start.
 * @param {ReportProgress} report
 * @returns {Promise<Python>}
 */
export function fetchPython(report) {
  return once("Python", async () => {
    const [settings, workerUrl] = await Promise.all([fetchSettings(), once("worker", () => moduleUrl("worker.js"))]);
    const { hashes, start } = settings;
    const lockFile = await fetchFile(folderOf(settings) + LOCK_FILE, hashes[LOCK_FILE]);
    const lock = JSON.parse(await lockFile.text());
    const wanted = filesOf(start, settings, lock);
    for (const name of settings.core) wanted.push([folderOf(settings) + name, hashes[name]]);
    wanted.push([HERE + BOOK_FILE, hashes[BOOK_FILE]]);
    const files = await fetchFiles(wanted, start.bytes, report);
    removeOldFiles(settings).catch(() => {});
    return { settings, lock, files: { ...files, [LOCK_FILE]: lockFile }, workerUrl };
  });
}

/**
 * Return the wheels of Matplotlib or pandas.
 * @param {string} name a key of the settings' `later`
 * @param {ReportProgress} report
 * @returns {Promise<Files>}
 */
export function fetchPackage(name, report) {
  return once(name, async () => {
    const { settings, lock } = await fetchPython(() => {});
    const group = settings.later[name];
    try {
      return await fetchFiles(filesOf(group, settings, lock), group.bytes, report);
    } catch (error) {
      // The file may be missing because the site has been updated.
      await fetchSettings().catch((other) => (other.reason === "outdated" ? Promise.reject(other) : null));
      throw error;
    }
  });
}

/**
 * Say why a download failed, and what to do.
 * @param {string} name what was being fetched, such as "Python"
 * @param {unknown} error
 */
export function explainFailure(name, error) {
  const { reason, address } = error instanceof DownloadError ? error : { reason: "unreachable", address: HERE };
  if (reason === "outdated") {
    return `${name} could not be fetched, because this site has been updated. Reload the page. Your work is kept.`;
  }
  const { host, pathname } = new URL(address);
  if (reason === "altered") {
    const file = pathname.split("/").at(-1);
    const advice = "Run the code again. If that does not help, tell the owner of this site.";
    return `${name} was not loaded, because the file ${file} is damaged or has been altered. ${advice}`;
  }
  const source = host === location.host ? "this site" : host;
  const problem = `${name} could not be fetched from ${source}. Check your connection, and run the code again.`;
  if (name !== "Python") return problem;
  const meanwhile = "You can still write, and download a notebook to run in Jupyter.";
  const offline = " For a site that works offline, see “With no internet” in “Running the book”.";
  return `${problem} ${meanwhile}${host === location.host ? "" : offline}`;
}
