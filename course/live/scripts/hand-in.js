// The panel with "Download my work" and "Load my work", on a set's page and on the homework page.
import { MAX_MEGABYTES, readNotebooks } from "./chosen-files.js";
import { addProblemNote, find, make, messageOf } from "./dom.js";
import { showProgress } from "./progress.js";
import { noteDownload } from "./unsaved.js";
import { writeZip } from "./zip.js";

/** @import {SetWork} from "./set-work.js" */

// This is the longest name that `assign` gives to a handout.
const MAX_NAME_LENGTH = 60;
const LATER_FORMAT =
  "Your work was saved by a later release of the book, and this page may not show all of it. Reload the page.";

const panel = find(document, ".live-hand-in", HTMLElement);
const status = panel.appendChild(make("p", { role: "status" }));
const showProblem = addProblemNote(panel);

/**
 * Return the exercises' numbers as text, such as "1.1, 1.4".
 * @param {{number: string}[]} some
 */
function listNumbers(some) {
  return [...new Set(some.map(({ number }) => number))].join(", ");
}

/**
 * Return the name of a homework's file without its suffix, such as "homework-1.1-2.4".
 * @param {SetWork[]} sets
 */
function homeworkName(sets) {
  const numbers = [...new Set(sets.flatMap(({ answers }) => answers).map(({ number }) => number))];
  const name = ["homework", ...numbers].join("-");
  return name.length <= MAX_NAME_LENGTH ? name : `homework-${numbers[0]}-to-${numbers.at(-1)}`;
}

/**
 * Return the one file to hand in: a set's notebook, or a zip that has one for each set.
 * @param {SetWork[]} sets
 */
async function fileOfWork(sets) {
  const files = await Promise.all(
    sets.map(async (set) => ({
      name: set.fileName,
      bytes: new TextEncoder().encode(JSON.stringify(await set.toNotebook(), null, 1)),
    })),
  );
  // `grade` knows by the names inside that the zip is one student's.
  if (files.length > 1) return new File(writeZip(files), `${homeworkName(sets)}.zip`, { type: "application/zip" });
  const name = panel.dataset.type === "homework" ? `${homeworkName(sets)}.ipynb` : files[0].name;
  return new File([files[0].bytes], name, { type: "application/x-ipynb+json" });
}

/**
 * @param {SetWork[]} sets
 * @param {() => Promise<string>} describeUnfinished
 */
async function download(sets, describeUnfinished) {
  const file = await fileOfWork(sets);
  const unfinished = await describeUnfinished();
  make("a", { href: URL.createObjectURL(file), download: file.name }).click();
  noteDownload();

  const attempted = sets.flatMap(({ answers }) => answers).filter((answer) => answer.attempted);
  const contents = attempted.length ? `your work on ${listNumbers(attempted)}` : "no answers in it";
  const otherCode = listNumbers(sets.flatMap((set) => set.otherCode).filter(({ savedText }) => savedText.changed));
  const said = [`Downloaded ${file.name}, with ${contents}.`];
  if (otherCode) said.push(`It also has your code for ${otherCode}, in case your answers use that.`);
  if (unfinished && attempted.length) said.push("Some of your work is not finished: see above.");
  status.textContent = said.join(" ");
  if (file.size > MAX_MEGABYTES * 1e6) {
    showProblem(`The file is over ${MAX_MEGABYTES} MB, which is too large to grade. Remove some photographs, then download again.`);
  }
}

/**
 * Return all that the files hold for the page's sets, or throw an error. Nothing is changed yet.
 * @param {SetWork[]} sets
 * @param {File[]} files
 */
async function findWork(sets, files) {
  const found = [];
  const unrelated = [];
  for (const { name, notebook } of await readNotebooks(files)) {
    const before = found.length;
    for (const set of sets) {
      const work = await set.findIn(notebook);
      if (work) found.push({ set, ...work });
    }
    if (found.length === before) unrelated.push(name);
  }
  if (!found.length) {
    const here = panel.dataset.type === "homework" ? "homework" : "set";
    throw new Error(`it holds no exercise of this ${here}. Load it on the page of its own set or homework`);
  }
  return { found, unrelated };
}

/**
 * Put the answers from some files into their boxes.
 * @param {SetWork[]} sets
 * @param {File[]} files
 */
async function load(sets, files) {
  await Promise.all(sets.flatMap((set) => [set.getHandout(), set.ready()]));
  const chosen = files.length > 1 ? "Your choice of files" : files[0].name;
  const { found, unrelated } = await findWork(sets, files).catch((error) => {
    throw new Error(`${chosen} was not loaded: ${messageOf(error)}. Nothing has changed.`, { cause: error });
  });
  const outcomes = found.map(({ set, answers }) => set.load(answers));
  const [loaded, stored, skipped] = /** @type {const} */ (["loaded", "stored", "skipped"]).map((kind) =>
    listNumbers(outcomes.flatMap((outcome) => outcome[kind])),
  );
  const leftOut = found.reduce((total, work) => total + work.leftOut, 0);

  const said = [];
  if (loaded) said.push(`Loaded your work on ${loaded}. Any text that it replaced is under “Earlier versions”.`);
  else said.push(`${chosen} has no answers to the exercises on this page.`);
  if (stored) said.push(`Your answers may use your code for ${stored}, so that was loaded too. It is on its set's page.`);
  if (!loaded && !stored) said.push("Nothing has changed.");
  if (skipped) said.push(`Some work on ${skipped} was not loaded, since it is not in this homework. Load the file on its set's page.`);
  if (unrelated.length) said.push(`Not for this page, and so not loaded: ${unrelated.join(", ")}.`);
  status.textContent = said.join(" ");
  if (leftOut) showProblem(`Cells that have no box on this page were left out: ${leftOut}. Keep the file.`);
}

/**
 * Clear the panel's messages, start an action, and show its error if it fails.
 * @param {() => Promise<unknown>} action
 */
function runAndReport(action) {
  status.textContent = "";
  showProblem("");
  action().catch((error) => showProblem(messageOf(error)));
}

/**
 * Connect the panel's buttons, and keep its account of the work up to date.
 * @param {SetWork[]} sets
 */
export function connectPanel(sets) {
  const describeUnfinished = showProgress(panel, sets);
  const picker = find(panel, "input", HTMLInputElement);
  picker.addEventListener("change", () => {
    const files = [...(picker.files ?? [])];
    if (files.length) runAndReport(() => load(sets, files));
    picker.value = ""; // Otherwise choosing the same file again would be no change.
  });
  find(panel, "button", HTMLElement).addEventListener("click", () => runAndReport(() => download(sets, describeUnfinished)));
  if (!sets.every((set) => set.hasKnownFormat)) showProblem(LATER_FORMAT);
  // Fetch them now, since the connection may be gone by the time of the download. A failure is reported then.
  for (const set of sets) set.getHandout().catch(() => {});
}
