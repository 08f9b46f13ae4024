// A student's work on one set: its boxes on the page, and the handout that they fill in.
// exercises.js makes one for a set's own page, and one for each set on the homework page.
import { CodeAnswer } from "./code-answer.js";
import { find } from "./dom.js";
import { answersIn } from "./finding-answers.js";
import { fillInCode, fillInOtherCode, fillInWriting, programOf } from "./handout.js";
import { idOf } from "./notebook.js";
import { stampFormat } from "./saved-format.js";
import { SavedText } from "./saved-text.js";
import { WrittenAnswer } from "./written-answer.js";

/**
 * @import {NumberedWork} from "./finding-answers.js"
 * @import {Notebook} from "./notebook.js"
 *
 * @typedef {object} OtherCode the saved code of an exercise that the homework page does not show
 * @property {string} id
 * @property {string} number
 * @property {string} name
 * @property {HTMLTextAreaElement} area
 * @property {SavedText} savedText
 */

/**
 * @param {ParentNode} parent
 * @returns {HTMLElement[]}
 */
const boxesIn = (parent) => [.../** @type {NodeListOf<HTMLElement>} */ (parent.querySelectorAll(".live[data-cell]"))];

export class SetWork {
  /** @type {(CodeAnswer | WrittenAnswer)[]} in the page's order */
  answers = [];
  /** @type {CodeAnswer[]} */
  codeAnswers = [];
  /** An answer may use a function from one of these, so they are checked and downloaded with it. @type {OtherCode[]} */
  otherCode = [];
  /** @type {Promise<Notebook> | undefined} */
  #fetchedHandout;

  /**
   * @param {Element} part holds the set's boxes
   * @param {DOMStringMap} facts the set's `type`, and the address of its `handout`
   * @param {string} keyPrefix begins the keys of the set's work in storage
   */
  constructor(part, { type, handout }, keyPrefix) {
    this.part = part;
    this.type = `${type}`;
    this.handoutAddress = new URL(`${handout}`, location.href);
    this.fileName = decodeURIComponent(this.handoutAddress.pathname.split("/").at(-1) ?? "");
    this.hasKnownFormat = stampFormat(keyPrefix);
    for (const box of boxesIn(part)) {
      if (box.matches(".live-code")) {
        const answer = new CodeAnswer(box, keyPrefix, (id) => this.getProgram(id));
        this.answers.push(answer);
        this.codeAnswers.push(answer);
      } else {
        this.answers.push(new WrittenAnswer(box, keyPrefix));
      }
    }
    const otherBoxes = part.querySelector(":scope > template");
    if (otherBoxes instanceof HTMLTemplateElement) {
      this.otherCode = boxesIn(otherBoxes.content).map((box) => this.#followOtherCode(box, keyPrefix));
    }
  }

  /**
   * Return the set's handout, which is fetched once.
   * @returns {Promise<Notebook>}
   */
  async getHandout() {
    this.#fetchedHandout ??= fetch(this.handoutAddress, { cache: "no-cache" }).then((response) => response.json());
    const handout = await this.#fetchedHandout.catch(() => {
      this.#fetchedHandout = undefined;
      throw new Error("The set's notebook could not be fetched. Check your connection, and try again.");
    });
    const ids = handout.cells.map(idOf);
    const boxes = [...this.answers, ...this.otherCode];
    if (!boxes.every(({ id }) => ids.includes(id))) throw new Error("This set has been updated. Reload the page.");
    return handout;
  }

  /**
   * Return the code that a run of one of the handout's cells needs. All of it is this set's.
   * @param {string} id
   */
  async getProgram(id) {
    return programOf(await this.getHandout(), [...this.codeAnswers, ...this.otherCode], id);
  }

  /** Wait until the saved results and photographs have been read. */
  async ready() {
    await Promise.all(this.answers.map((answer) => answer.ready()));
  }

  /** Return the handout, with the work filled in. */
  async toNotebook() {
    const notebook = structuredClone(await this.getHandout());
    await this.ready();
    for (const other of this.otherCode) fillInOtherCode(notebook, other);
    for (const answer of this.answers) {
      if (answer instanceof CodeAnswer) fillInCode(notebook, answer);
      else fillInWriting(notebook, answer);
    }
    // _static/launch.js writes the site's address into it.
    document.dispatchEvent(new CustomEvent("add-site-address", { detail: notebook }));
    return notebook;
  }

  /**
   * Return the work on this set that a notebook holds, or null if it has none of the set's exercises.
   * @param {Notebook} notebook
   */
  async findIn(notebook) {
    return answersIn(notebook, await this.getHandout());
  }

  /**
   * Put work into its boxes. Return what was `loaded`, the code that was `stored` out of sight, and what was `skipped`.
   * @param {Map<string, NumberedWork>} works by the id of the handout's cell
   */
  load(works) {
    /** @type {Record<"loaded" | "stored" | "skipped", NumberedWork[]>} */
    const outcome = { loaded: [], stored: [], skipped: [] };
    for (const [id, work] of works) {
      const answer = this.answers.find((one) => one.id === id);
      const other = this.otherCode.find((one) => one.id === id);
      if (answer) {
        // A file with the same code and no result must not erase the result that is here.
        const addsNothing = work.source === answer.area.value && !work.outputs.length && !work.photos.length && !work.result;
        if (!addsNothing) answer.load(work);
        outcome.loaded.push(work);
      } else if (other && !other.savedText.changed) {
        other.savedText.replace(work.source);
        outcome.stored.push(work);
      } else if (other?.area.value !== work.source) {
        outcome.skipped.push(work); // The student would not see what it replaced.
      }
    }
    this.#compareResults();
    return outcome;
  }

  /**
   * @param {HTMLElement} box is not in the page
   * @param {string} keyPrefix
   * @returns {OtherCode}
   */
  #followOtherCode(box, keyPrefix) {
    const id = `${box.dataset.cell}`;
    const area = find(box, "textarea", HTMLTextAreaElement);
    // Only a load writes here. If storage refuses that, the file still has the code.
    const savedText = new SavedText(box, area, keyPrefix + id, () => {}, () => this.#compareResults());
    return { id, number: `${box.dataset.number}`, name: `${box.dataset.name}`, area, savedText };
  }

  /** Find again which results are out of date. */
  #compareResults() {
    for (const { runner } of this.codeAnswers) runner.compare();
  }
}
