// Finds this set's answers in a notebook, for "Load my work" in hand-in.js.
// The notebook may be a download from this page, or any handout that was filled in elsewhere and has lost its ids.
import { findCheck } from "./handout.js";
import { idOf, textOf } from "./notebook.js";
import { fromMarkdown } from "./plain-text.js";
import { PICTURE_TYPES } from "./results.js";
import { storedResultOf } from "./stored-result.js";

/**
 * @import {Notebook, NotebookCell} from "./notebook.js"
 * @import {Photo} from "./photos.js"
 * @import {Output, Result} from "./results.js"
 * @typedef {{source: string, outputs: Output[], photos: Photo[], result?: Result}} Work what goes into one box
 * @typedef {Work & {number: string}} NumberedWork with its exercise's number
 */

const PLACEHOLDER = "YOUR ANSWER HERE";
// `make lab` ends each exercise with a link that has these words: see course/notebooks/solutions.py.
const SOLUTION_LINK = "Open the worked solution";
// These two capture an exercise's number.
// In a lab, a project or an exam, a number such as "lab1.3" opens the line below the heading.
const HEADING = /^\s*#+ *(?:Exercise |(?:Step|Milestone|Question) \d+:.*\n\s*\*(?=[a-z]))([a-z]*\d+\.\d+)\b/;
const WRITTEN_LABEL = /^\s*\*\*Written answer ([a-z]*\d+\.\d+)\*\* *\n{0,2}/;
// A cell's id starts with its exercise's id. The set's number comes first if two sets of a homework share that id.
const CELL_ID = /^(?:(?<setNumber>\d\d|(?:project|exam)\d+)-)?(?<exerciseId>[a-z][a-z\d-]*)_/;
// These are the ids of the cells that a student does not fill in.
const GIVEN_CELL_ID = /^(setup|preamble_.*|.*_(heading|check|scheme|(statement|hint|solution)(-\d+)?))$/;
// This matches a Markdown image. It captures the name of an attachment, or else the type and data of an inline image.
const IMAGE = /\n{0,2}!\[[^\]\n]*\]\((?:attachment:([^)\n]+)|data:(image\/(?:png|jpeg));base64,([\w+/=]+))\)/g;
const LINK_MARKUP = /\]\([^()\s]*\)|[[\]]/g; // all of a Markdown link but its words
const BASE64 = /^[A-Za-z\d+/]+=*$/;

/**
 * Return the student's work, by the id of the handout's cell, and the number of cells that have no box.
 * Return null if the notebook holds no exercise of the handout's set.
 * @param {Notebook} notebook
 * @param {Notebook} handout
 * @returns {{answers: Map<string, NumberedWork>, leftOut: number} | null}
 */
export function answersIn(notebook, handout) {
  if (notebook.metadata.condbern?.format > handout.metadata.condbern.format) {
    throw new Error("it comes from a later release of the book");
  }
  const exerciseIds = exerciseOfEachCell(notebook, handout);
  if (exerciseIds.every((id) => id === "")) return null;
  const numbers = new Map([...exerciseIdsByNumber(handout)].map(([number, id]) => [id, number]));
  const handoutIds = new Set(handout.cells.map(idOf));
  const handoutTexts = new Set([...handout.cells.map(comparableText), SOLUTION_LINK]);
  /** @type {Map<string, NumberedWork>} */
  const answers = new Map();
  let leftOut = 0;

  for (const [index, cell] of notebook.cells.entries()) {
    const exerciseId = exerciseIds[index];
    const isCode = cell.cell_type === "code";
    const isHeading = !isCode && HEADING.test(textOf(cell.source));
    if (exerciseId === "" || isHeading || GIVEN_CELL_ID.test(idOf(cell))) continue;

    const work = isCode ? codeIn(cell, notebook) : writingIn(cell);
    if (!work.source.trim() && !work.photos.length) continue;
    // An unchanged cell is no answer, unless it is an experiment's starter, which may need only to be run.
    const isExperiment = idOf(cell).endsWith("_answer") && !handoutIds.has(`${exerciseId}_check`);
    const isRunExperiment = isExperiment && work.outputs.length > 0;
    const hasSucceeded = ["passed", "ran"].includes(`${work.result?.verdict?.state}`) && work.result?.source === work.source;
    if (handoutTexts.has(comparableText(cell)) && !isRunExperiment && !hasSucceeded) continue;

    const boxId = `${exerciseId}_${isCode ? "answer" : "written"}`;
    const number = `${numbers.get(exerciseId)}`;
    if (handoutIds.has(boxId)) answers.set(boxId, { ...joinWork(answers.get(boxId), work), number });
    else leftOut += 1;
  }
  return { answers, leftOut };
}

/**
 * Join the work of two cells. Cells that were added in Jupyter all go into the exercise's one box.
 * @param {Work | undefined} first
 * @param {Work} second
 * @returns {Work}
 */
function joinWork(first, second) {
  if (!first) return second;
  return {
    source: `${first.source}\n\n${second.source}`,
    outputs: [...first.outputs, ...second.outputs],
    photos: [...first.photos, ...second.photos],
  };
}

/**
 * Return a cell's text without the addresses of its links, which depend on where its notebook came from.
 * @param {NotebookCell} cell
 */
function comparableText(cell) {
  const text = textOf(cell.source);
  if (cell.cell_type === "code") return text.trim();
  return text.replace(LINK_MARKUP, "").trim();
}

/**
 * Return the ids of the handout's exercises, by their numbers.
 * @param {Notebook} handout
 */
function exerciseIdsByNumber(handout) {
  /** @type {Map<string, string>} */
  const ids = new Map();
  for (const cell of handout.cells) {
    const number = textOf(cell.source).match(HEADING)?.[1];
    if (number && idOf(cell).endsWith("_heading")) ids.set(number, idOf(cell).split("_")[0]);
  }
  return ids;
}

/**
 * Return the exercise's number that a heading or the label of a written answer gives, if the cell is one.
 * @param {NotebookCell} cell
 */
function numberIn(cell) {
  if (cell.cell_type === "code") return undefined;
  const text = textOf(cell.source);
  const match = text.match(HEADING) ?? text.match(WRITTEN_LABEL);
  return match?.[1];
}

/**
 * Return the set that a name starts with, or "". Both "2.9" and "02-regions" give "2", and "lab1.3" gives "lab1".
 * @param {unknown} name
 */
function setOf(name) {
  return `${name}`.match(/^0*([a-z]*\d+)/)?.[1] ?? "";
}

/**
 * Return, for each cell, the id of its exercise, or "" if it belongs to no exercise of this set.
 * A cell with neither an id nor a number belongs with the cell above it.
 * @param {Notebook} notebook
 * @param {Notebook} handout
 */
function exerciseOfEachCell(notebook, handout) {
  const idsByNumber = exerciseIdsByNumber(handout);
  const ourIds = new Set(idsByNumber.values());
  const ourSet = setOf([...idsByNumber.keys()][0]);
  // A handout's metadata lists its exercises or, in the first format, names its one set.
  const stamp = Object(notebook.metadata.condbern);
  const listedExercises = [stamp.exercises].flat();
  let latestSet = Array.isArray(stamp.exercises) ? "" : setOf(stamp.set);
  let current = "";

  const found = [];
  for (const cell of notebook.cells) {
    const number = numberIn(cell);
    if (number) latestSet = setOf(number);
    const { setNumber, exerciseId } = idOf(cell).match(CELL_ID)?.groups ?? {};
    if (exerciseId === "preamble") {
      current = "";
    } else if (exerciseId) {
      // Two sets may use the same id, so we take the best evidence that there is of the cell's set.
      const listed = listedExercises.find((entry) => entry?.id === exerciseId);
      const cellSet = setOf(setNumber ?? listed?.number) || latestSet || ourSet;
      current = ourIds.has(exerciseId) && cellSet === ourSet ? exerciseId : "";
    } else if (number) {
      current = idsByNumber.get(number) ?? "";
    }
    found.push(current);
  }
  return found;
}

/**
 * Return the picture in an output's data or in an attachment, if it has one.
 * @param {unknown} bundle maps each media type to the content in that form
 * @returns {Photo | undefined}
 */
function pictureIn(bundle) {
  for (const type of PICTURE_TYPES) {
    const data = textOf(Object(bundle)[type]).replace(/\s/g, "");
    if (BASE64.test(data)) return { type, data };
  }
  return undefined;
}

/**
 * Return the plain text of a printed output, a displayed value or an error.
 * @param {Record<string, any>} output
 */
function plainTextIn(output) {
  const error = output.ename ? `${output.ename}: ${output.evalue}` : "";
  return textOf(output.text ?? output.data?.["text/plain"] ?? error);
}

/**
 * Return some of a cell's outputs. Only text and pictures are taken, never markup.
 * @param {NotebookCell} cell
 * @param {number} [start]
 * @param {number} [end]
 */
function outputsOf(cell, start, end) {
  /** @type {Output[]} */
  const outputs = [];
  for (const output of [cell.outputs].flat().slice(start, end).map(Object)) {
    const picture = pictureIn(output.data);
    const text = plainTextIn(output);
    if (picture) {
      const data = { [picture.type]: picture.data, "text/plain": text || "A plot drawn by the code above." };
      outputs.push({ output_type: "display_data", data, metadata: {} });
    } else if (text) {
      outputs.push({ output_type: "stream", name: "stdout", text });
    }
  }
  return outputs;
}

/**
 * Return a code cell's work, with its result if it was downloaded from a page.
 * @param {NotebookCell} cell
 * @param {Notebook} notebook
 * @returns {Work}
 */
function codeIn(cell, notebook) {
  const source = textOf(cell.source);
  const stored = storedResultOf(cell);
  if (!stored) return { source, outputs: outputsOf(cell), photos: [] };
  const own = outputsOf(cell, 0, stored.own);
  const check = stored.check ? outputsOf(findCheck(notebook, idOf(cell)) ?? cell, -stored.check) : [];
  return { source, outputs: own, photos: [], result: { ...stored, own, check } };
}

/**
 * Return a Markdown cell's text, without the escapes that a download from the page has added.
 * @param {NotebookCell} cell
 */
function typedText(cell) {
  const source = textOf(cell.source);
  const { typed, markdown } = Object(cell.metadata?.condbern);
  if (!typed) return source;
  return source === textOf(markdown) ? textOf(typed) : fromMarkdown(source);
}

/**
 * Return a Markdown cell's work. Its images are taken out of the text, and become photographs.
 * @param {NotebookCell} cell
 * @returns {Work}
 */
function writingIn(cell) {
  const attachments = Object(cell.attachments);
  /** @param {string} name as a link gives it, which may be percent-encoded */
  function attachedPicture(name) {
    const key = Object.keys(attachments).find((key) => key === name || encodeURI(key) === name) ?? "";
    return pictureIn(attachments[key]);
  }

  /** @type {Photo[]} */
  const photos = [];
  const text = typedText(cell).replace(WRITTEN_LABEL, "").replace(PLACEHOLDER, "");
  const source = text.replace(IMAGE, (image, name, type, data) => {
    const photo = name ? attachedPicture(name) : { type, data };
    if (!photo) return image;
    photos.push(photo);
    return "";
  });
  return { source, outputs: [], photos };
}
