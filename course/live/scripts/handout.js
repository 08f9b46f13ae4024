// What set-work.js does with the set's handout: take the code for a check from it, and fill it in for a download.
// Its cells have ids such as `ID_answer`, `ID_check` and `ID_written`, where ID is the exercise's.
import { idOf, textOf } from "./notebook.js";
import { toMarkdown } from "./plain-text.js";
import { verdictOutputs } from "./results.js";
import { storeResult } from "./stored-result.js";

/**
 * @import {CodeAnswer} from "./code-answer.js"
 * @import {Notebook, NotebookCell} from "./notebook.js"
 * @import {Cell, Program} from "./python.js"
 * @import {WrittenAnswer} from "./written-answer.js"
 */

/**
 * @param {Notebook} handout
 * @param {string} id
 */
const findCell = (handout, id) => handout.cells.find((cell) => idOf(cell) === id);

/**
 * @param {Notebook} handout
 * @param {string} answerId
 */
export const findCheck = (handout, answerId) => findCell(handout, answerId.replace(/_answer$/, "_check"));

/**
 * Say whether an answer may use a cell's code. The page needs no installer, and a check serves one exercise.
 * @param {NotebookCell} cell
 */
function isSharedCode(cell) {
  return cell.cell_type === "code" && idOf(cell) !== "setup" && !idOf(cell).endsWith("_check");
}

/**
 * Return the ids of the code cells that are given, in the set-up and in the statements, in the page's order.
 * @param {Notebook} handout
 */
export function givenCellIds(handout) {
  const ids = handout.cells.filter(isSharedCode).map(idOf);
  return ids.filter((id) => !id.endsWith("_answer"));
}

/**
 * Return an answer and its check, with the given code and the other answers as they stand on the screen.
 * The id may also be that of a given cell, which has no check.
 * @param {Notebook} handout
 * @param {{id: string, name: string, area: HTMLTextAreaElement}[]} answers
 * @param {string} answerId
 * @returns {Program}
 */
export function programOf(handout, answers, answerId) {
  const codeCells = handout.cells.filter(isSharedCode);
  /** @type {Cell[]} */
  const cells = codeCells.map((cell, index) => {
    const answer = answers.find(({ id }) => id === idOf(cell));
    if (answer) return { name: answer.name, source: answer.area.value };
    return { name: `given cell ${index + 1}`, source: textOf(cell.source) };
  });
  const place = codeCells.findIndex((cell) => idOf(cell) === answerId);
  return {
    kind: "answer",
    cell: cells[place],
    check: answerId.endsWith("_answer") ? textOf(findCheck(handout, answerId)?.source) : "",
    before: cells.slice(0, place),
    after: cells.slice(place + 1),
  };
}

/**
 * Write an answer's code, its output and its verdict into a copy of the handout.
 * @param {Notebook} notebook
 * @param {CodeAnswer} answer
 */
export function fillInCode(notebook, { id, area, runner }) {
  const cell = /** @type {NotebookCell} */ (findCell(notebook, id));
  const { result } = runner;
  cell.source = area.value;
  if (!result) return;
  cell.outputs = [...result.own];
  // A verdict on other code would mislead whoever opens the notebook.
  if (result.verdict && !runner.stale) {
    const verdictCell = findCheck(notebook, id) ?? cell;
    verdictCell.outputs.push(...verdictOutputs(result.verdict), ...result.check);
    storeResult(cell, result);
  } else {
    storeResult(cell, { ...result, check: [] });
  }
}

/**
 * Write into a copy of the handout the code of an exercise that is not in the homework. An answer may need it.
 * @param {Notebook} notebook
 * @param {{id: string, area: HTMLTextAreaElement}} other
 */
export function fillInOtherCode(notebook, { id, area }) {
  /** @type {NotebookCell} */ (findCell(notebook, id)).source = area.value;
}

/**
 * Write a written answer and its photographs into a copy of the handout.
 * The cell's metadata keeps the text as it was typed, which counts until the cell is edited.
 * @param {Notebook} notebook
 * @param {WrittenAnswer} answer
 */
export function fillInWriting(notebook, { id, area, photos, attempted }) {
  if (!attempted) return;
  const cell = /** @type {NotebookCell} */ (findCell(notebook, id));
  const [label] = textOf(cell.source).split("\n"); // "**Written answer 1.2**"
  /** @type {string[]} */
  const images = [];
  for (const [index, { type, data }] of photos.entries()) {
    const extension = type.replace("image/", "");
    const name = `photograph-${index + 1}.${extension}`;
    cell.attachments = { ...cell.attachments, [name]: { [type]: data } };
    images.push(`![Photograph ${index + 1}](attachment:${name})`);
  }
  const sourceWith = (/** @type {string} */ text) => [label, text, ...images].filter(Boolean).join("\n\n");
  // The blank line lets the first line be escaped as the start of a paragraph.
  cell.source = sourceWith(toMarkdown(`\n\n${area.value}`).slice(2));
  cell.metadata.condbern = { typed: sourceWith(area.value), markdown: cell.source };
}
