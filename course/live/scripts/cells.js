// Replaces one of the book's own cells by an editor, and keeps the reader's edits.
// _static/live.js calls `edit` for "Edit and run", and `showSavedEdits` if there are any.
// exercises.js supplies the runners for the given cells of a lab or a project.
import { addProblemNote, button, find, make } from "./dom.js";
import { editorFrame } from "./editor.js";
import { Runner } from "./runner.js";
import { keysOf, readEdits, writeEdit } from "./saved-edits.js";

/**
 * @import {Cell, Program} from "./python.js"
 * @import {Edit} from "./saved-edits.js"
 */

const NOT_SAVED = "Not saved: this browser's storage is full or switched off. Copy your code before you leave.";

const cells = [...document.querySelectorAll(".bd-article div.cell:has(.cell_input)")];
// The page's folder within the site, such as "chapters". Sphinx gives the way to the site's top, such as "../".
const depth = `${document.documentElement.dataset.content_root}`.split("../").length;
const folder = location.pathname.split("/").slice(-depth, -1).map(decodeURIComponent).join("/");
const bookCells = cells.map((cell) => {
  const section = cell.closest("section:has(> h1, > h2, > h3)");
  const heading = section?.querySelector("h1, h2, h3")?.textContent?.replace(/#$/, "") ?? ""; // "#" is its link
  return { heading, original: `${find(cell, ".cell_input pre", HTMLElement).textContent}`.trimEnd() };
});
const keys = keysOf(bookCells);
/** The editors that are open, by the index of their cell. @type {Map<number, CellEditor>} */
const editors = new Map();
/** @type {(cell: Element, box: HTMLElement) => Runner | undefined} */
let runnerOfGivenCell = () => undefined;

/** @param {typeof runnerOfGivenCell} makeRunner returns nothing for a cell that runs after the page's cells above it */
export function runGivenCellsWith(makeRunner) {
  runnerOfGivenCell = makeRunner;
}

/**
 * Return a cell's code, with the reader's edits, and a name by which a reader can find it from an error message.
 * @param {number} index
 * @returns {Cell}
 */
function namedCell(index) {
  const { heading, original } = bookCells[index];
  return { name: `cell ${index + 1}, under “${heading}”`, source: editors.get(index)?.area.value ?? original };
}

/**
 * @param {number} index
 * @returns {Program}
 */
function programOf(index) {
  const before = cells.slice(0, index).map((_, above) => namedCell(above));
  return { kind: "book", cell: namedCell(index), check: "", before, after: [], folder };
}

/** An editor in the place of a cell's code. The book's output stays until the first run. */
class CellEditor {
  #label = make("p", { class: "live-edited" });

  /** @param {number} index */
  constructor(index) {
    const cell = cells[index];
    this.index = index;
    this.offer = find(cell, ".live-offer", HTMLElement);
    this.bookCode = /** @type {Element} */ (this.offer.previousElementSibling);
    // A figure's caption and anchor stay.
    this.bookOutputs = cell.querySelectorAll(".cell_output > :not(figure), .cell_output > figure > :not(figcaption)");

    const bar = make(
      "div",
      { class: "live-bar" },
      make("button", { type: "button", class: "live-main" }, "Run"),
      make("button", { type: "button", class: "live-stop", "aria-disabled": "true" }, "Stop"),
      button("Restore the book's version", () => this.#restore()),
    );
    const frame = editorFrame(bookCells[index].original, `Code of cell ${index + 1}`);
    const box = make("div", { class: "live", role: "group", "aria-label": `Cell ${index + 1}` }, this.#label, frame, bar);
    this.offer.after(box);
    this.offer.hidden = true;
    this.offer.querySelector(".live-undo")?.remove();
    this.bookCode.classList.add("live-replaced");
    this.showSaving = addProblemNote(box);

    this.runner = runnerOfGivenCell(cell, box) ?? new Runner(box, async () => programOf(index));
    this.area = this.runner.editor.area;
    this.runner.addEventListener("show", () => {
      for (const output of this.bookOutputs) output.classList.toggle("live-replaced", box.isConnected);
      this.#showLabel();
    });
    this.area.addEventListener("input", () => {
      this.#save(this.area.value);
      this.#showLabel();
    });
    editors.set(index, this);
    this.#showLabel();
  }

  /** @param {string} source */
  setCode(source) {
    if (source === this.area.value) return;
    this.area.value = source;
    this.runner.noteNewCode();
    this.#showLabel();
  }

  #showLabel() {
    const isEdited = this.area.value !== this.area.defaultValue;
    const showsBookOutput = isEdited && this.bookOutputs.length > 0 && !this.runner.result;
    const words = isEdited ? "Edited by you." : "The book's code.";
    this.#label.textContent = showsBookOutput ? `${words} The output below is still the book's.` : words;
    this.#label.classList.toggle("live-note", !isEdited);
  }

  /** @param {string} source */
  #save(source) {
    const edit = source === this.area.defaultValue ? null : { ...bookCells[this.index], source };
    this.showSaving(writeEdit(keys[this.index], edit) ? "" : NOT_SAVED);
  }

  /** Close the editor. Until the page is left, the edit can be brought back. */
  #restore() {
    const { value, defaultValue } = this.area;
    this.#save(defaultValue);
    editors.delete(this.index);
    this.runner.remove();
    for (const part of [this.bookCode, ...this.bookOutputs]) part.classList.remove("live-replaced");
    this.offer.hidden = false;
    find(this.offer, "button", HTMLElement).focus();
    if (value === defaultValue) return;
    const undo = button("Bring back my version", () => {
      const editor = new CellEditor(this.index);
      editor.setCode(value);
      editor.#save(value);
      editor.area.focus();
    });
    undo.className = "live-undo";
    this.offer.append(undo);
  }
}

/**
 * Open a cell's editor, and start Python.
 * @param {Element} cell
 * @returns {Runner | undefined} nothing, if the editor is already open
 */
export function edit(cell) {
  const index = cells.indexOf(cell);
  if (editors.has(index)) return undefined;
  const { runner, area } = new CellEditor(index);
  area.focus();
  runner.preload();
  return runner;
}

/**
 * Show an edit whose cell the book no longer has, at the top of the page.
 * @param {string} key
 * @param {Edit} edit
 */
function showOrphan(key, { heading, source }) {
  const title = find(document, ".bd-article h1", HTMLElement);
  const words = `You edited a cell under “${heading}”, and the book has changed that cell since. Here is your version, to copy.`;
  const discard = button("Discard my version", () => {
    writeEdit(key, null);
    box.remove();
    title.tabIndex = -1;
    title.focus();
  });
  const listing = make("pre", { tabindex: "0" }, source);
  const attributes = { class: "live live-orphan", role: "group", "aria-label": "An earlier edit", "data-key": key };
  const box = make("div", attributes, make("p", {}, words), listing, discard);
  title.after(box);
}

/** Show the edits that this browser has kept, or that another tab has just made. This does not start Python. */
export function showSavedEdits() {
  const orphansShown = [...document.querySelectorAll(".live-orphan")].map((box) => box.getAttribute("data-key"));
  // On the homework page, an edit that fits no cell is from another homework.
  const showsOrphans = !document.querySelector(".homework");
  for (const [key, edit] of readEdits()) {
    const index = keys.indexOf(key);
    if (index >= 0 && cells[index].querySelector(".live-offer")) {
      (editors.get(index) ?? new CellEditor(index)).setCode(edit.source);
    } else if (showsOrphans && !orphansShown.includes(key)) {
      showOrphan(key, edit);
    }
  }
}

// Another tab has gone back to the book's code. Its other changes come through `showSavedEdits`.
addEventListener("storage", ({ key, newValue }) => {
  const editor = editors.get(keys.indexOf(`${key}`));
  if (newValue === null) editor?.setCode(editor.area.defaultValue);
});
