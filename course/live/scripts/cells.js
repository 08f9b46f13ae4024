// Replaces one of the book's own cells by an editor. _static/live.js calls `edit` for "Edit and run",
// and exercises.js calls it for the given cells of a lab or a project.
import { button, find, make } from "./dom.js";
import { editorFrame } from "./editor.js";
import { Runner } from "./runner.js";

/** @import {Cell, Program} from "./python.js" */

const cells = [...document.querySelectorAll(".bd-article div.cell:has(.cell_input)")];
// The page's folder within the site, such as "chapters". Sphinx gives the way to the site's top, such as "../".
const depth = `${document.documentElement.dataset.content_root}`.split("../").length;
const folder = location.pathname.split("/").slice(-depth, -1).map(decodeURIComponent).join("/");

/**
 * Return a cell's code, with the reader's edits.
 * @param {Element} cell
 */
function sourceOf(cell) {
  const area = cell.querySelector(".live textarea");
  if (area instanceof HTMLTextAreaElement) return area.value;
  return `${find(cell, ".cell_input pre", HTMLElement).textContent}`.trimEnd();
}

/**
 * Return a cell's code, with a name by which a reader can find it from an error message.
 * @param {Element} cell
 * @returns {Cell}
 */
function namedCell(cell) {
  const section = cell.closest("section:has(> h1, > h2, > h3)");
  const heading = section?.querySelector("h1, h2, h3")?.textContent?.replace(/#$/, ""); // "#" is its link
  return { name: `cell ${cells.indexOf(cell) + 1}, under “${heading}”`, source: sourceOf(cell) };
}

/**
 * @param {Element} cell
 * @returns {Program}
 */
function programOf(cell) {
  const before = cells.slice(0, cells.indexOf(cell)).map(namedCell);
  return { kind: "book", cell: namedCell(cell), check: "", before, after: [], folder };
}

/**
 * Open an editor in the place of a cell's code. The book's output stays until the first run.
 * @param {Element} cell
 * @param {() => Promise<Program>} getProgram by default, the cell runs after the page's cells above it
 * @returns {Runner | undefined} nothing, if the editor is already open
 */
export function edit(cell, getProgram = async () => programOf(cell)) {
  if (cell.querySelector(".live")) return undefined;
  const number = cells.indexOf(cell) + 1;
  const editButtonBox = find(cell, ".live-offer", HTMLElement);
  const bookCode = editButtonBox.previousElementSibling;
  // A figure's caption and anchor stay.
  const bookOutputs = cell.querySelectorAll(".cell_output > :not(figure), .cell_output > figure > :not(figcaption)");

  function restore() {
    runner.remove();
    for (const part of [bookCode, ...bookOutputs]) part?.classList.remove("live-replaced");
    editButtonBox.hidden = false;
    find(editButtonBox, "button", HTMLElement).focus();
  }

  const bar = make(
    "div",
    { class: "live-bar" },
    make("button", { type: "button", class: "live-main" }, "Run"),
    make("button", { type: "button", class: "live-stop", "aria-disabled": "true" }, "Stop"),
    button("Restore the book's version", restore),
  );
  const frame = editorFrame(sourceOf(cell), `Code of cell ${number}`);
  const box = make("div", { class: "live", role: "group", "aria-label": `Cell ${number}` }, frame, bar);
  editButtonBox.after(box);
  editButtonBox.hidden = true;
  bookCode?.classList.add("live-replaced");

  const runner = new Runner(box, getProgram);
  runner.onshow = () => {
    for (const output of bookOutputs) output.classList.toggle("live-replaced", box.isConnected);
  };
  runner.editor.area.focus();
  runner.preload();
  return runner;
}
