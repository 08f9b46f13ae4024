// The web worker that python.js starts. It starts Pyodide, and passes each request to kernel/session.py.
// Python runs here so that the page still responds, whatever the code does.
// It needs no network: downloads.js has fetched its files, and this script too.
import { interruptBuffer, startWatching, stopWatching } from "./interrupts.js";
import { forgetRefusal, hasRunAway, limitFiles, limitMemory, memoryBytes, memoryIsFull } from "./memory.js";

/**
 * @import {Files, Python} from "./downloads.js"
 * @import {Request} from "./python.js"
 */

// Pyodide asks for its files by address. No request is ever sent to this one.
const FOLDER = `${location.origin}/files-held-by-the-page/`;
// Its last line is the value that `runPython` returns.
const START_SESSION = `
import gc, sys
gc.set_threshold(50_000)  # Importing makes many objects and almost no garbage.
from course.live.kernel.wheels import WheelFinder

finder = WheelFinder(wheels, "/packages", later)
sys.meta_path.insert(0, finder)
from course.live.kernel import standard_library
from course.live.kernel.session import Session

standard_library.adapt()
session = Session(post, finder)
session.install()
session.handle
`;

/** @type {any} */
let pyodide;
/** @type {(request: string) => boolean} returns whether the request ended with no error */
let handle;

/** @param {object} message */
const send = (message) => postMessage(JSON.stringify(message));

/** @param {string} name */
const wheelPath = (name) => `/wheels/${name}`;

/**
 * Put wheels where kernel/wheels.py looks for them.
 * @param {Files} files
 */
async function addWheels(files) {
  for (const [name, blob] of Object.entries(files)) {
    if (!name.endsWith(".whl") || pyodide.FS.analyzePath(wheelPath(name)).exists) continue;
    pyodide.FS.writeFile(wheelPath(name), new Uint8Array(await blob.arrayBuffer()), { canOwn: true });
  }
}

/**
 * Answer Pyodide's requests for its own files. Any other request is passed on, with its options.
 * @param {Files} files
 */
function serve(files) {
  const plainFetch = fetch;
  globalThis.fetch = async (address, options) => {
    if (!`${address}`.startsWith(FOLDER)) return plainFetch(address, options);
    // WebAssembly requires this type. The other files ignore it.
    return new Response(files[`${address}`.slice(FOLDER.length)], { headers: { "Content-Type": "application/wasm" } });
  };
}

/** @param {Python & {isIPad: boolean}} python */
async function start({ settings, lock, files, isIPad }) {
  // An iPad calls itself a Mac. Pyodide 0.27 then takes a path that is reported to crash there (its issue 5670).
  if (isIPad) Object.defineProperty(navigator, "platform", { value: "iPad" });
  limitMemory();
  serve(files);
  for (const name of ["pyodide.js", "pyodide.asm.js"]) {
    await import(URL.createObjectURL(new Blob([files[name]], { type: "text/javascript" })));
  }
  pyodide = await Reflect.get(globalThis, "loadPyodide")({ indexURL: FOLDER });
  const isWheel = (/** @type {string} */ name) => lock.packages[name].file_name.endsWith(".whl");
  const pathOf = (/** @type {string} */ name) => wheelPath(lock.packages[name].file_name);
  const libraries = settings.start.packages.filter((name) => !isWheel(name));
  await pyodide.loadPackage(libraries, { messageCallback() {} });
  pyodide.FS.mkdir("/wheels");
  await addWheels(files);
  pyodide.unpackArchive(new Uint8Array(await files["book.zip"].arrayBuffer()), "zip");

  const later = Object.entries(settings.later).map(([name, { packages }]) => ({
    name,
    wheels: packages.map(pathOf),
    modules: packages.flatMap((other) => lock.packages[other].imports),
  }));
  const wheels = settings.start.packages.filter(isWheel).map(pathOf);
  const globals = pyodide.toPy({ wheels, later, post: (/** @type {string} */ text) => postMessage(text) });
  handle = pyodide.runPython(START_SESSION, { globals });
  pyodide.setInterruptBuffer(interruptBuffer);
  limitFiles(pyodide);
  send({ type: "ready" });
}

/** @param {{request: Request, wheels: Files, keepRunningUrl: string}} job */
async function run({ request, wheels, keepRunningUrl }) {
  await addWheels(wheels);
  forgetRefusal();
  const before = memoryBytes();
  startWatching(keepRunningUrl);
  const succeeded = handle(JSON.stringify(request));
  stopWatching();
  send({ type: "done", ranAway: !succeeded && hasRunAway(before) });
}

/**
 * Report a failure that Python cannot survive.
 * @param {unknown} error
 */
function reportCrash(error) {
  const message = `${error}`;
  let cause = "unknown";
  if (/call stack|too much recursion/i.test(message)) cause = "recursion";
  else if (memoryIsFull() || /MemoryError|out of memory/i.test(message)) cause = "memory";
  send({ type: "crashed", cause, message });
}

// The page sends the next message only when this one has been answered.
addEventListener("message", ({ data }) => (data.request ? run(data) : start(data)).catch(reportCrash));
