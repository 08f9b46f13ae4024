// The box for an exercise's code: a runner whose text and last result are saved. set-work.js makes these.
import { find } from "./dom.js";
import { Runner } from "./runner.js";
import { SavedItems } from "./saved-items.js";
import { SavedText } from "./saved-text.js";
import { addSavingWarning } from "./unsaved.js";

/**
 * @import {Work} from "./finding-answers.js"
 * @import {Program} from "./python.js"
 * @import {Result} from "./results.js"
 */

export class CodeAnswer {
  /**
   * @param {HTMLElement} box
   * @param {string} keyPrefix begins the page's keys in storage
   * @param {(id: string) => Promise<Program>} getProgram
   */
  constructor(box, keyPrefix, getProgram) {
    /** The id of the handout's cell. */
    this.id = `${box.dataset.cell}`;
    /** The exercise's number, such as "1.2". */
    this.number = `${box.dataset.number}`;
    /** What the page calls the exercise, such as "exercise 1.2" or "step 3". */
    this.name = `${box.dataset.name}`;
    const reportSaving = addSavingWarning(box);
    const runner = new Runner(box, () => getProgram(this.id));
    this.runner = runner;
    this.area = runner.editor.area;
    // The student may have begun to type while these scripts were being fetched.
    if (this.area.value !== this.area.defaultValue) queueMicrotask(() => runner.preload());

    /** @type {SavedItems<Result>} */
    this.savedResults = new SavedItems(`${keyPrefix}${this.id}:results`, reportSaving, () => {
      if (!runner.isReplacingResult) runner.show(this.savedResults.items.get("last") ?? null);
    });
    this.savedText = new SavedText(box, this.area, keyPrefix + this.id, reportSaving, () => runner.noteNewCode());
    runner.onresult = () => this.#saveResult();
    find(box, ".live-reset", HTMLElement).addEventListener("click", () => {
      runner.stop();
      runner.resetTrial();
      this.load({ source: this.area.defaultValue, outputs: [], photos: [] });
    });
    box.querySelector(".live-model")?.addEventListener("click", () => this.#useModelAnswer());
  }

  get attempted() {
    return this.savedText.changed;
  }

  /** Whether the code still has the line that stands in for an answer. */
  get isUnwritten() {
    return this.area.value.includes("raise NotImplementedError");
  }

  /** Wait until the saved result has been read, and `runner.stale` is known. */
  async ready() {
    await this.savedResults.loaded;
    await this.runner.compared;
  }

  /**
   * Replace the code and its result.
   * @param {Work} work
   */
  load({ source, outputs, result }) {
    this.savedText.replace(source);
    this.runner.show(result ?? (outputs.length ? { source: this.area.value, own: outputs, check: [] } : null));
    this.#saveResult();
  }

  /** Copy the code from the fold below a lab's step, and run it. The student's own is kept as an earlier version. */
  #useModelAnswer() {
    if (this.runner.busy) return;
    const step = /** @type {Element} */ (this.runner.box.closest("section:has(> h2)"));
    const listing = find(step, ".exercise-solution .tag_answer .cell_input pre", HTMLElement);
    this.load({ source: `${listing.textContent}`.trimEnd(), outputs: [], photos: [] });
    this.runner.run();
  }

  #saveResult() {
    this.savedResults.set("last", this.runner.result);
  }
}
