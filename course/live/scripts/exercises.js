// Makes a set's page, or the homework page, work: its answer boxes, and the panel for handing in.
// _static/live.js calls `start` at the first edit, or at once if there is saved work or the page is a homework.
import { runGivenCellsWith } from "./cells.js";
import { find, make } from "./dom.js";
import { connectPanel } from "./hand-in.js";
import { givenCellIds } from "./handout.js";
import { Runner } from "./runner.js";
import { SetWork } from "./set-work.js";

/** @import {CodeAnswer} from "./code-answer.js" */

/** @type {SetWork[]} */
const sets = [];

/**
 * After a run that went wrong, name the code above it that the student has not yet written, which may be the cause.
 * @param {Runner} runner
 * @param {SetWork} set
 */
function pointOutUnwrittenCode(runner, { codeAnswers, type }) {
  const note = runner.box.appendChild(make("p", { class: "live-note", role: "status" }));
  runner.addEventListener("show", () => (note.textContent = ""));
  runner.onend = (verdict) => {
    // If this code is itself unwritten, the verdict says so.
    if (codeAnswers.some((answer) => answer.runner === runner && answer.isUnwritten)) return;
    const isAbove = (/** @type {CodeAnswer} */ answer) =>
      answer.runner.box.compareDocumentPosition(runner.box) & Node.DOCUMENT_POSITION_FOLLOWING;
    const unwritten = codeAnswers.filter((answer) => isAbove(answer) && answer.isUnwritten);
    if (!unwritten.length || !["failed", "error"].includes(`${verdict?.state}`)) return;
    const names = new Intl.ListFormat("en-GB").format(unwritten.map(({ name }) => name));
    const advice = type === "lab" ? " Write it, or use the model answer there." : "";
    note.textContent = `This may need your code for ${names}, which you have not written yet.${advice}`;
  };
}

/**
 * Return a runner for a given cell of a lab or a project. It uses the student's answers in place of the book's.
 * @param {Element} cell
 * @param {HTMLElement} box
 */
function runnerOfGivenCell(cell, box) {
  if (cell.closest(".exercise-solution")) return undefined;
  const set = /** @type {SetWork} */ (sets.find(({ part }) => part.contains(cell)));
  // The homework page may lack some of a set's cells, so it numbers them.
  const shown = [...set.part.querySelectorAll("div.cell:not(.exercise-solution *)")];
  const place = Number(cell.getAttribute("data-given") ?? shown.indexOf(cell));
  const runner = new Runner(box, async () => {
    const program = await set.getProgram(givenCellIds(await set.getHandout())[place]);
    // The handout has the book's code, and the student may have edited the cell.
    return { ...program, cell: { ...program.cell, source: find(box, "textarea", HTMLTextAreaElement).value } };
  });
  pointOutUnwrittenCode(runner, set);
  return runner;
}

/**
 * Connect every box and button of the page. A second call does nothing.
 * @param {(pathname: string) => string} keyPrefixOf gives the start of a page's keys in storage
 */
export function start(keyPrefixOf) {
  if (sets.length) return;
  const panel = find(document, ".live-hand-in", HTMLElement);
  if (panel.dataset.handout) {
    sets.push(new SetWork(find(document, ".bd-article", HTMLElement), panel.dataset, keyPrefixOf(location.pathname)));
  }
  // The homework page keeps each set's work under the keys of that set's own page.
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".homework-set"))) {
    const ownPage = new URL(`${part.dataset.name}.html`, location.href);
    sets.push(new SetWork(part, part.dataset, keyPrefixOf(ownPage.pathname)));
  }
  for (const set of sets.filter(({ type }) => type === "lab" || type === "project")) {
    for (const { runner } of set.codeAnswers) pointOutUnwrittenCode(runner, set);
  }
  runGivenCellsWith(runnerOfGivenCell);
  connectPanel(sets);
}
