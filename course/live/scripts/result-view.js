// Shows one result under an editor: its output, its verdict, and whether it is out of date.
// runner.js has one for the box's main button, and one for Run where the box also has Check.
import { button, make } from "./dom.js";
import { bringToLife, outputElement, verdictElements } from "./results.js";

/**
 * @import {Message} from "./python.js"
 * @import {Result} from "./results.js"
 *
 * @typedef {object} Actions what the buttons in a verdict do
 * @property {(line: number) => void} selectLine
 * @property {() => void} restartAndRun
 */

const UNSURE = "This was checked before the site was last updated. Check it again to be sure.";

export class ResultView {
  /** @type {Result | null} */
  result = null;
  /** Why the result is out of date: "" if it is not, and null until that is known. @type {string | null} */
  change = null;
  #note = make("p", { class: "live-outdated", role: "status" });
  #outputBoxes = { own: make("div", { class: "cell_output" }), check: make("div", { class: "cell_output" }) };
  /** What the verdict's box shows, so that a screen reader is told only of changes. @type {unknown} */
  #shown;

  /**
   * @param {"result" | "trial"} name
   * @param {string} advice says how to bring the result up to date
   * @param {Actions} actions
   */
  constructor(name, advice, actions) {
    this.advice = advice;
    this.actions = actions;
    this.verdictBox = make("div", { class: name === "result" ? "live-verdict" : "live-outcome", role: "status" });
    const { own, check } = this.#outputBoxes;
    this.element = make("div", { class: `live-${name}` }, this.#note, own, this.verdictBox, check);
  }

  /**
   * @param {Result | null} result
   * @param {string | null} change
   */
  show(result, change) {
    this.result = result;
    this.#outputBoxes.own.replaceChildren(...(result?.own ?? []).map(outputElement));
    this.#outputBoxes.check.replaceChildren(...(result?.check ?? []).map(outputElement));
    this.mark(change);
  }

  /**
   * Show the verdict, and say what has changed since. A success is then withdrawn.
   * A failure stays, because the reader needs its words while correcting the code.
   * @param {string | null} change
   */
  mark(change) {
    this.change = this.result ? change : "";
    const { verdict, basis } = this.result ?? {};
    const isWithdrawn = this.change !== "" && ["passed", "ran"].includes(`${verdict?.state}`);
    const isUnsure = verdict?.state === "passed" && basis?.assumed && this.change === "";
    let note = isUnsure ? UNSURE : "";
    if (this.change) note = `Out of date. ${this.change} ${this.advice}`;
    if (this.#note.textContent !== note) this.#note.textContent = note;
    this.element.classList.toggle("live-stale", Boolean(this.change));
    this.verdictBox.dataset.state = isWithdrawn ? "stale" : (verdict?.state ?? "");

    const shown = isWithdrawn ? undefined : verdict;
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.verdictBox.replaceChildren(...(shown ? verdictElements(shown, this.actions.selectLine) : []));
    // A check reports an exception in the student's code as a failure, with its line.
    const isError = shown?.state === "error" || (shown?.state === "failed" && shown.line);
    if (isError && shown.name !== "NotImplementedError") {
      this.verdictBox.append(button("Restart Python and try again", this.actions.restartAndRun));
    }
  }

  /**
   * Add an output to the result and to the screen, and return its element.
   * Printed text joins any that is just before it.
   * @param {Message} message
   */
  addOutput({ part, output, liveFigure, erase }) {
    const outputs = /** @type {Result} */ (this.result)[/** @type {"own" | "check"} */ (part)];
    const outputBox = this.#outputBoxes[/** @type {"own" | "check"} */ (part)];
    const last = outputs.at(-1);
    if (last?.output_type === "stream" && output.output_type === "stream") {
      last.text = last.text.slice(0, last.text.length - erase) + output.text;
      if (erase) outputBox.lastElementChild?.replaceChildren(last.text);
      else outputBox.lastElementChild?.append(output.text);
      return /** @type {HTMLElement} */ (outputBox.lastElementChild);
    }
    outputs.push(output);
    const element = outputBox.appendChild(outputElement(output));
    if (liveFigure) bringToLife(element, liveFigure);
    return element;
  }
}
