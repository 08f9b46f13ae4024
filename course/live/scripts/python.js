// The page's side of its one Python. It starts worker.js, gives it one job at a time, and stops a job.
// runner.js submits the jobs. docs/in-page.md lists the messages.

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
 *
 * @typedef {{action: "preload" | "run" | "draw", figure?: number, position?: number[]}} Action
 * @typedef {Program & Action} Request which kernel/request.py reads
 * @typedef {{type: string} & Record<string, any>} Message
 * @typedef {{request: Request, listen: (message: Message) => void, end: () => void}} Job
 */

// Compiled code, and code that catches every exception, ignore an interrupt. After this long we end the worker.
const STOP_TIMEOUT_MILLISECONDS = 600;
// An import gets longer, since the next run will want it.
const IMPORT_TIMEOUT_MILLISECONDS = 5000;
const STOPPED = { type: "verdict", state: "stopped", name: "KeyboardInterrupt", message: "" };

/** @type {Worker | null} */
let worker = null;
let workerIsReady = false;
/** @type {Message | null} */
let latestProgress = null;
/** @type {Job[]} */
const waitingJobs = [];
/** @type {Job | null} */
let currentJob = null;
// The worker goes on while it can read this address: see interrupts.js.
let keepRunningUrl = "";
let terminationTimer = 0;
/** @type {(() => void)[]} */
const restartListeners = [];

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
  if (latestProgress && !workerIsReady) listen(latestProgress);
  else if (currentJob && currentJob.request.action !== "preload") listen({ type: "queued" });
  else listen({ type: "starting" });
  startNextJob();
  return { ended, stop: () => stop(job) };
}

export const isStarted = () => worker !== null;

/** Stop every job, and replace Python by a new one, which has no variables and no imported modules. */
export function restart() {
  for (const job of waitingJobs.splice(0)) endJob(job, STOPPED);
  if (currentJob) endJob(currentJob, STOPPED);
  terminateWorker();
  worker ??= startWorker();
}

/** @param {() => void} listener is called whenever Python loses its state: at a restart, a forced stop or a failure */
export function onRestart(listener) {
  restartListeners.push(listener);
}

function startNextJob() {
  if (!waitingJobs.length || currentJob) return;
  worker ??= startWorker();
  if (!workerIsReady) return;
  currentJob = /** @type {Job} */ (waitingJobs.shift());
  keepRunningUrl = URL.createObjectURL(new Blob(["go"]));
  worker.postMessage({ request: currentJob.request, keepRunningUrl });
  currentJob.listen({ type: currentJob.request.action === "preload" ? "starting" : "running" });
}

function startWorker() {
  const started = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  // Messages can still arrive from a worker that has been ended.
  started.onmessage = ({ data }) => {
    if (started === worker) receive(JSON.parse(data));
  };
  started.onerror = () => {
    if (started === worker) receive({ type: "unreachable", address: import.meta.url });
  };
  return started;
}

/** @param {Message} message */
function receive(message) {
  if (message.type === "progress") {
    latestProgress = message;
    for (const job of waitingJobs) job.listen(message);
  } else if (message.type === "ready") {
    workerIsReady = true;
    startNextJob();
  } else if (message.type === "done") {
    finishCurrentJob();
  } else if (message.type === "importing") {
    // Stop was pressed during an import. The reader need not wait for it to finish.
    if (currentJob) endJob(currentJob, STOPPED);
    terminateWorkerAfter(IMPORT_TIMEOUT_MILLISECONDS);
  } else if (message.type === "unreachable" || message.type === "crashed") {
    // If Python never started, every job fails. Otherwise those that are waiting get a new worker.
    const failedJobs = currentJob ? [currentJob] : waitingJobs.splice(0);
    for (const job of failedJobs) endJob(job, message);
    terminateWorker();
  } else {
    currentJob?.listen(message);
  }
}

/** @param {Job} job */
function stop(job) {
  if (waitingJobs.includes(job)) {
    waitingJobs.splice(waitingJobs.indexOf(job), 1);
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

function terminateWorker() {
  const hadState = workerIsReady;
  worker?.terminate();
  worker = null;
  workerIsReady = false;
  latestProgress = null;
  finishCurrentJob();
  if (hadState) for (const listener of restartListeners) listener();
}

function finishCurrentJob() {
  clearTimeout(terminationTimer);
  terminationTimer = 0;
  URL.revokeObjectURL(keepRunningUrl);
  currentJob?.end();
  currentJob = null;
  startNextJob();
}
