// Says how far each answer has come: in the homework page's table, and in a line above "Download my work".
// hand-in.js starts it. All this is only shown. `grade` runs its own tests, and reads no verdict.
import { CodeAnswer } from "./code-answer.js";
import { find, make } from "./dom.js";

/**
 * @import {SetWork} from "./set-work.js"
 * @import {WrittenAnswer} from "./written-answer.js"
 * @typedef {keyof typeof STATES} State
 * @typedef {{number: string, part: string, state: State}} Progress `part` is "" if the exercise has only one box
 */

// Each state has a sign and words, so that colour is never the only cue. Those that need more work have `advice`.
const STATES = {
  failing: { sign: "✗", words: "failing", advice: "Failing" },
  stale: { sign: "!", words: "out of date", advice: "Changed since the last check or run" },
  unchecked: { sign: "?", words: "not checked", advice: "Not checked" },
  unrun: { sign: "?", words: "not run", advice: "Not run, though it is marked from its output" },
  running: { sign: "…", words: "running", advice: "Still running" },
  blank: { sign: "○", words: "blank", advice: "Blank" },
  passed: { sign: "✓", words: "passed", advice: "" },
  run: { sign: "✓", words: "has run", advice: "" },
  written: { sign: "✓", words: "written", advice: "" },
};

/**
 * @param {CodeAnswer} answer
 * @returns {State}
 */
function stateOfCode({ runner, area, attempted }) {
  const hasCheck = runner.trialButton !== null;
  const verdict = runner.result?.verdict?.state;
  const wentWrong = verdict === "failed" || verdict === "error";
  if (runner.isReplacingResult && (!verdict || runner.stale)) return "running";
  // An experiment's starter may need only to be run.
  const isStarterEnough = runner.result && !runner.stale && !wentWrong && (verdict === "passed" || !hasCheck);
  if (!area.value.trim() || (!attempted && !isStarterEnough)) return "blank";
  if (runner.stale) return "stale";
  if (wentWrong) return "failing";
  if (hasCheck) return verdict === "passed" ? "passed" : "unchecked";
  return runner.result && verdict !== "stopped" ? "run" : "unrun";
}

/**
 * @param {(CodeAnswer | WrittenAnswer)[]} answers
 * @returns {Progress[]}
 */
function progressOf(answers) {
  return answers.map((answer) => {
    const { number } = answer;
    const isAlone = !answers.some((other) => other !== answer && other.number === number);
    if (answer instanceof CodeAnswer) return { number, part: isAlone ? "" : "code", state: stateOfCode(answer) };
    return { number, part: isAlone ? "" : "text", state: answer.attempted ? "written" : "blank" };
  });
}

/**
 * Return text such as "Failing: 1.1. Blank: 1.3 (text), 2.4.", or "" if everything is done.
 * @param {Progress[]} progress
 */
function unfinishedIn(progress) {
  const sentences = [];
  for (const [state, { advice }] of Object.entries(STATES)) {
    const names = progress
      .filter((one) => advice && one.state === state)
      .map(({ number, part }) => {
        const isWhole = progress.every((other) => other.number !== number || other.state === state);
        return isWhole ? number : `${number} (${part})`;
      });
    if (names.length) sentences.push(`${advice}: ${[...new Set(names)].join(", ")}.`);
  }
  return sentences.join(" ");
}

/**
 * @param {HTMLTableElement} table
 * @param {Progress[]} progress
 */
function fillInTable(table, progress) {
  const rows = [...table.tBodies[0].rows];
  let done = 0;
  for (const row of rows) {
    const own = progress.filter(({ number }) => number === row.dataset.number);
    const lines = own.map(({ part, state }) => {
      const { sign, words } = STATES[state];
      const text = part ? `${part}: ${words}` : words;
      const attributes = { class: "homework-state", "data-state": state, "data-sign": sign };
      return make("div", attributes, text[0].toUpperCase() + text.slice(1));
    });
    row.lastElementChild?.replaceChildren(...lines);
    if (own.every(({ state }) => !STATES[state].advice)) done += 1;
  }
  find(table, ".homework-done", HTMLElement).textContent = `${done} of ${rows.length} done`;
}

/**
 * Make a change near the top of the page without moving the box that the student is typing in.
 * @param {Element} panel
 * @param {() => void} change
 */
function withoutJumping(panel, change) {
  const before = panel.getBoundingClientRect().bottom;
  change();
  const isLeftToBrowser = CSS.supports("overflow-anchor", "auto");
  if (before < 0 && !isLeftToBrowser) scrollBy({ top: panel.getBoundingClientRect().bottom - before, behavior: "instant" });
}

/**
 * Show the state of the answers, now and after every change.
 * @param {HTMLElement} panel
 * @param {SetWork[]} sets
 * @returns {() => Promise<string>} updates it at once, and returns what is unfinished
 */
export function showProgress(panel, sets) {
  if (panel.dataset.type === "lab") return async () => ""; // A lab is not handed in.
  const answers = sets.flatMap((set) => set.answers);
  const table = document.querySelector(".homework-table");
  const line = make("p", { class: "live-unfinished", id: "live-unfinished" });
  find(panel, ".live-bar", HTMLElement).before(line);
  find(panel, "button", HTMLElement).setAttribute("aria-describedby", line.id);
  let shown = "";

  async function update() {
    await Promise.all(sets.map((set) => set.ready()));
    const progress = progressOf(answers);
    const unfinished = unfinishedIn(progress);
    if (JSON.stringify(progress) === shown) return unfinished;
    shown = JSON.stringify(progress);
    withoutJumping(panel, () => {
      if (unfinished) line.replaceChildren(make("strong", {}, "Not finished yet."), ` ${unfinished}`);
      else line.replaceChildren(make("strong", {}, "Ready to hand in."), " Nothing is blank, unchecked or failing.");
      if (table instanceof HTMLTableElement) fillInTable(table, progress);
    });
    return unfinished;
  }

  // Whatever changes an answer, such as a verdict, a photograph or another tab, also changes what its box shows.
  const watcher = new MutationObserver(update);
  for (const { area } of answers) {
    const box = /** @type {Element} */ (area.closest(".live"));
    watcher.observe(box, { subtree: true, childList: true, attributes: true });
    box.addEventListener("input", update);
  }
  update();
  return update;
}
