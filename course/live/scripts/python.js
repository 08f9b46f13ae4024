// The page's side of its one Python. It starts worker.js, gives it one job at a time, and stops a job.
// runner.js submits the jobs. docs/in-page.md lists the messages.
import { explainFailure, fetchPackage, fetchPython } from "./downloads.js";

/**
 * @typedef {{name: string, source: string}} Cell
 *
 * @typedef {object} Program a cell, with the page's other cells as they stand on the screen
 * @property {"answer" | "book"} kind whether it is an exercise's answer or one of the book's own cells
 * @property {Cell} cell
 * @property {string} check the code of its check, or ""
 * @property {string} [trial] a line to run after an answer. With it, even empty, and no check, the request is a Run.
 * @property {Cell[]} before
 * @property {Cell[]} after
 * @property {string} [folder] the folder of a chapter's source, where its data files are
 *
 * @typedef {{action: "preload" | "run" | "draw" | "plot", figure?: number, position?: number[]}} Action
 * @typedef {Program & Action & {unavailable?: Record<string, string>}} Request which kernel/request.py reads
 * @typedef {{type: string} & Record<string, any>} Message
 * @typedef {{request: Request, listen: (message: Message) => void, end: () => void, needs?: Message}} Job
 */

// Compiled code, and code that catches every exception, ignore an interrupt. After this long we end the worker.
const STOP_TIMEOUT_MILLISECONDS = 600;
// An import gets longer, since the next run will want it.
const IMPORT_TIMEOUT_MILLISECONDS = 5000;
const STOPPED = { type: "verdict", state: "stopped", name: "KeyboardInterrupt", message: "" };
/** The message that a job gets when its turn comes, by its action. */
const ANNOUNCEMENTS = { preload: "starting", run: "running", draw: "running", plot: "plotting" };
/** @type {Record<string, {name: string, words: string}>} the failures that Python does not survive, by their cause */
const CRASHES = {
  recursion: {
    name: "RecursionError",
    words:
      "RecursionError: the calls were nested too deeply for the browser. A recursion that passes through sum(), " +
      "map(), a generator or a library can go only a few hundred deep. Check that it reaches its base case. If it " +
      "must go deeper, use a for loop in their place, or fill the cache from the smallest argument upwards.",
  },
  memory: {
    name: "MemoryError",
    words:
      "MemoryError: the code needs more memory than this page allows. " +
      "Look for a loop that never ends and keeps adding to a list, or for an array that is far too large.",
  },
};

/** @type {Worker | null} */
let worker = null;
let workerIsReady = false;
let isFetchingPython = false;
/** @type {Record<string, Blob>} the wheels that were fetched after Python had started, by their names */
const laterWheels = {};
/** @type {Message | null} */
let latestProgress = null;
/** @type {Job[]} */
const waitingJobs = [];
/** @type {Set<Job>} those that are waiting for a package */
const pausedJobs = new Set();
/** @type {Job | null} */
let currentJob = null;
// The worker goes on while it can read this address: see interrupts.js.
let keepRunningUrl = "";
let terminationTimer = 0;

/**
 * Queue a request.
 * @param {Request} request
 * @param {(message: Message) => void} listen is called with each message about it
 * @returns {{ended: Promise<void>, stop: () => void}}
 */
export function submit(request, listen) {
  /** @type {Job} */
  const job = { request, listen, end() {} };
  const ended = new Promise((resolve) => {
    job.end = () => {
      job.listen = () => {};
      resolve(undefined);
    };
  });
  waitingJobs.push(job);
  if (latestProgress) listen(latestProgress);
  else if (currentJob && currentJob.request.action !== "preload") listen({ type: "queued" });
  else listen({ type: "starting" });
  startNextJob();
  return { ended, stop: () => stop(job) };
}

export const isStarted = () => worker !== null || isFetchingPython;

/** Stop every job, and replace Python by a new one, which has no variables and no imported modules. */
export function restart() {
  for (const job of [...waitingJobs, ...pausedJobs]) stop(job);
  if (currentJob) endJob(currentJob, STOPPED);
  replaceWorker();
}

function startNextJob() {
  if (!waitingJobs.length || currentJob) return;
  if (!isStarted()) startWorker();
  if (!worker || !workerIsReady) return;
  currentJob = /** @type {Job} */ (waitingJobs.shift());
  keepRunningUrl = URL.createObjectURL(new Blob(["go"]));
  worker.postMessage({ request: currentJob.request, wheels: laterWheels, keepRunningUrl });
  currentJob.listen({ type: ANNOUNCEMENTS[currentJob.request.action] });
}

async function startWorker() {
  isFetchingPython = true;
  const python = await fetchPython((loaded, total) => reportProgress("Python", loaded, total)).catch((error) => {
    isFetchingPython = false;
    latestProgress = null;
    const problem = explainFailure("Python", error);
    for (const job of waitingJobs.splice(0)) endJob(job, { type: "unreachable", problem });
  });
  if (!python) return;
  isFetchingPython = false;
  latestProgress = null;
  for (const job of waitingJobs) job.listen({ type: "starting" });

  const started = new Worker(python.workerUrl, { type: "module" });
  worker = started;
  // Messages can still arrive from a worker that has been ended.
  started.onmessage = ({ data }) => {
    if (started === worker) receive(JSON.parse(data));
  };
  started.onerror = ({ message }) => {
    if (started === worker) receive({ type: "crashed", message: message ?? "the worker could not start" });
  };
  // Only the page can tell an iPad from a Mac.
  started.postMessage({ ...python, isIPad: navigator.platform === "MacIntel" && navigator.maxTouchPoints > 1 });
}

/**
 * Tell the jobs that are waiting for a download how far it has come.
 * @param {string} name "Python", or that of a package
 * @param {number} loaded
 * @param {number} total
 */
function reportProgress(name, loaded, total) {
  const message = { type: "progress", name, loaded, total };
  if (name === "Python") latestProgress = message;
  const jobs = name === "Python" ? waitingJobs : [...pausedJobs].filter(({ needs }) => needs?.package === name);
  for (const job of jobs) job.listen(message);
}

/** @param {string} name */
async function addPackage(name) {
  Object.assign(laterWheels, await fetchPackage(name, (loaded, total) => reportProgress(name, loaded, total)));
}

/**
 * Fetch the package that a job needs, and then queue the job again. Other jobs can run meanwhile.
 * @param {Job} job
 * @param {Message} needs
 */
async function pause(job, needs) {
  pausedJobs.add(job);
  const unavailable = { ...job.request.unavailable };
  await addPackage(needs.package).catch((error) => {
    unavailable[needs.package] = explainFailure(needs.package, error);
  });
  if (!pausedJobs.delete(job)) return; // It has been stopped.
  job.request = { ...job.request, action: needs.action, unavailable };
  job.needs = undefined;
  waitingJobs.push(job);
  if (currentJob) job.listen({ type: "queued" });
  startNextJob();
}

/** @param {Message} message */
function receive(message) {
  if (message.type === "ready") {
    workerIsReady = true;
    startNextJob();
  } else if (message.type === "needs") {
    if (currentJob) currentJob.needs = message;
  } else if (message.type === "done") {
    receiveDone(message.ranAway);
  } else if (message.type === "importing") {
    // Stop was pressed during an import. The reader need not wait for it to finish.
    if (currentJob) endJob(currentJob, STOPPED);
    terminateWorkerAfter(IMPORT_TIMEOUT_MILLISECONDS);
  } else if (message.type === "crashed" && workerIsReady) {
    const { name, words } = CRASHES[message.cause] ?? { name: "SystemError", words: `Python failed (${message.message}).` };
    const verdict = { type: "verdict", state: "error", name, message: `${words} Python has been restarted.` };
    if (currentJob) endJob(currentJob, verdict);
    replaceWorker();
  } else if (message.type === "crashed") {
    for (const job of waitingJobs.splice(0)) endJob(job, message);
    terminateWorker();
  } else {
    currentJob?.listen(message);
  }
}

/** @param {boolean} ranAway whether the job has left Python with much memory, which only a new worker gives back */
function receiveDone(ranAway) {
  const job = currentJob;
  if (job?.needs && terminationTimer) {
    endJob(job, STOPPED);
  } else if (job?.needs) {
    currentJob = null; // so that it is not ended
    pause(job, job.needs);
  } else if (job?.request.action === "run") {
    // The first verdict did not wait for this. A later plot then need not wait, even with no connection.
    addPackage("Matplotlib").catch(() => {});
  }
  if (ranAway) replaceWorker();
  else finishCurrentJob();
}

/** @param {Job} job */
function stop(job) {
  if (waitingJobs.includes(job)) {
    waitingJobs.splice(waitingJobs.indexOf(job), 1);
    endJob(job, STOPPED);
  } else if (pausedJobs.delete(job)) {
    endJob(job, STOPPED);
  } else if (job === currentJob && !terminationTimer) {
    URL.revokeObjectURL(keepRunningUrl);
    terminateWorkerAfter(STOP_TIMEOUT_MILLISECONDS);
  }
}

/**
 * @param {Job} job
 * @param {Message} lastMessage
 */
function endJob(job, lastMessage) {
  job.listen(lastMessage);
  job.end();
}

/** @param {number} milliseconds */
function terminateWorkerAfter(milliseconds) {
  clearTimeout(terminationTimer);
  terminationTimer = window.setTimeout(() => {
    if (currentJob) endJob(currentJob, { ...STOPPED, message: "Python had to be ended, and will restart." });
    terminateWorker();
  }, milliseconds);
}

function replaceWorker() {
  terminateWorker();
  if (!isStarted()) startWorker();
}

function terminateWorker() {
  worker?.terminate();
  worker = null;
  workerIsReady = false;
  finishCurrentJob();
}

function finishCurrentJob() {
  clearTimeout(terminationTimer);
  terminationTimer = 0;
  URL.revokeObjectURL(keepRunningUrl);
  currentJob?.end();
  currentJob = null;
  startNextJob();
}
