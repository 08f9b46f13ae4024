// Makes a textarea behave as a Python editor, for runner.js.
// It stays a textarea, over a coloured copy of its text, because phones and screen readers handle that best.
import { describeUnusual, repair } from "./characters.js";
import { find, make } from "./dom.js";
import { highlight } from "./highlighting.js";

const COMMAND_KEY = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "Cmd" : "Ctrl";
const INDENT = "    ";
const ONLY_INDENTS = /^( {4})+$/;
const OPENS_BLOCK = /^[^#]*:\s*(#.*)?$/; // The line ends with a colon, apart from any comment.
const UNCOMMENTED_LINE = /^[ \t]*[^#\s]/m;
// Word processors and note-taking programs put these at the end of a line.
const OTHER_LINE_BREAK = /[\v\u0085\u2028\u2029](?:\r?\n)?/g;
// A phone's keyboard curls the quotes that are typed on it.
const STRAIGHT_QUOTES = new Map(Object.entries({ "‘": "'", "’": "'", "“": '"', "”": '"' }));

/**
 * Return one step of indentation. Python refuses a mixture, so code that uses only tabs gets more of them.
 * @param {string} code
 */
const indentOf = (code) => (/^\t/m.test(code) && !/^ +\S/m.test(code) ? "\t" : INDENT);

/** @param {string} lines */
const unindent = (lines) => lines.replace(/^(?: {0,3}\t|\p{Zs}{1,4})/gmu, "");

/** @param {string} lines */
function toggleComment(lines) {
  if (UNCOMMENTED_LINE.test(lines)) return lines.replace(/^([ \t]*)(?=\S)/gm, "$1# ");
  return lines.replace(/^([ \t]*)# ?/gm, "$1");
}

/**
 * Make the markup of an editor. answer_boxes.py writes the same for an exercise.
 * @param {string} code
 * @param {string} label
 */
export function editorFrame(code, label) {
  const off = { wrap: "off", autocomplete: "off", autocapitalize: "off", autocorrect: "off" };
  const area = make("textarea", { ...off, spellcheck: "false", "aria-label": label }, code);
  const colours = make("div", { class: "live-colours", "aria-hidden": "true" });
  return make("div", { class: "live-editor highlight" }, colours, area);
}

/**
 * Replace the selection of a field, as typing would.
 * @param {HTMLTextAreaElement | HTMLInputElement} field
 * @param {string} text
 */
function type(field, text) {
  // `execCommand` is deprecated, but nothing else keeps the browser's Undo working.
  const worked = document.execCommand(text ? "insertText" : "delete", false, text);
  if (worked) return;
  field.setRangeText(text, field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
  field.dispatchEvent(new Event("input"));
}

/**
 * Listen for "beforeinput" with this, and a curly quote that is typed becomes a straight one.
 * @param {InputEvent} event
 */
export function typePlainly(event) {
  const straightQuote = STRAIGHT_QUOTES.get(event.data ?? "");
  if (!event.cancelable || event.inputType !== "insertText" || !straightQuote) return;
  event.preventDefault();
  type(/** @type {HTMLInputElement} */ (event.target), straightQuote);
}

let editorCount = 0;

export class Editor {
  /** Tab indents only after a click or another key, so that a keyboard user can also pass through. */
  #tabIndents = false;
  #unusualNote = make("p", { class: "live-note live-unusual", role: "status" });

  /**
   * @param {HTMLElement} box holds an editor's frame and a bar of buttons
   * @param {() => void} run presses the main button, for Shift+Enter
   * @param {(() => void) | null} runTrial presses Run, for Ctrl+Enter, if the main button is Check
   */
  constructor(box, run, runTrial) {
    this.frame = find(box, ".live-editor", HTMLElement);
    this.colours = find(box, ".live-colours", HTMLElement);
    this.area = find(box, "textarea", HTMLTextAreaElement);
    editorCount += 1;
    const help = make("p", { class: "live-note live-keys", id: `live-keys-${editorCount}` });
    const running = runTrial ? `Shift+Enter checks. ${COMMAND_KEY}+Enter runs.` : "Shift+Enter runs.";
    help.textContent = `${running} Tab indents. To leave, press Esc and then Tab.`;
    find(box, ".live-bar", HTMLElement).after(help);
    this.area.setAttribute("aria-describedby", help.id);

    this.area.addEventListener("input", () => this.redraw());
    this.area.addEventListener("blur", () => (this.#tabIndents = false));
    this.area.addEventListener("click", () => (this.#tabIndents = true));
    this.area.addEventListener("keydown", (event) => this.#onKeyDown(event, run, runTrial ?? run));
    this.area.addEventListener("beforeinput", (event) => this.#onBeforeInput(event));
    this.area.addEventListener("beforeinput", typePlainly);
    this.area.addEventListener("paste", (event) => this.#onPaste(event));
    this.frame.after(this.#unusualNote);
    this.frame.classList.remove("live-plain");
    this.redraw();
  }

  /** Bring the colours and the line numbers up to date with the text. */
  redraw() {
    const code = this.area.value;
    this.colours.replaceChildren(highlight(code));
    const lineNumbers = code.split("\n").map((_, index) => index + 1);
    this.frame.dataset.numbers = lineNumbers.join("\n");
    const unusual = describeUnusual(code);
    if (this.#unusualNote.textContent !== unusual) this.#unusualNote.textContent = unusual;
    this.area.scrollTo(0, 0); // The frame scrolls instead.
    this.markLine(null);
  }

  /**
   * Shade the line of an error, or no line.
   * @param {number | null | undefined} line
   */
  markLine(line) {
    if (line) this.colours.style.setProperty("--line", `${line}`);
    else this.colours.style.removeProperty("--line");
  }

  /** @param {number} line */
  selectLine(line) {
    const lines = this.area.value.split("\n").slice(0, line);
    const end = lines.join("\n").length;
    const withoutIndent = lines[lines.length - 1].trimStart();
    this.area.focus();
    this.area.setSelectionRange(end - withoutIndent.length, end);
  }

  /**
   * @param {KeyboardEvent} event
   * @param {() => void} run
   * @param {() => void} runTrial
   */
  #onKeyDown(event, run, runTrial) {
    if (event.isComposing || event.key === "Shift") return;
    if (event.key === "Escape") this.#tabIndents = false;
    else if (event.key !== "Tab") this.#tabIndents = true;

    const command = event.ctrlKey || event.metaKey;
    if (event.key === "Enter" && (event.shiftKey || command)) {
      event.preventDefault();
      if (command) runTrial();
      else run();
    } else if (event.key === "/" && command) {
      event.preventDefault();
      this.#changeSelectedLines(toggleComment);
    } else if (event.key === "Tab" && this.#tabIndents && !command && !event.altKey) {
      event.preventDefault();
      const indent = indentOf(this.area.value);
      if (event.shiftKey) this.#changeSelectedLines(unindent);
      else if (this.#hasSelection()) this.#changeSelectedLines((lines) => lines.replace(/^(?=.)/gm, indent));
      else type(this.area, indent);
    }
  }

  /** @param {ClipboardEvent} event */
  #onPaste(event) {
    const { value, selectionStart, selectionEnd } = this.area;
    const pasted = event.clipboardData?.getData("text/plain") ?? "";
    const before = value.slice(0, selectionStart);
    const repaired = repair(pasted.replace(OTHER_LINE_BREAK, "\n"), before, indentOf(before + value.slice(selectionEnd)));
    if (repaired === pasted) return;
    event.preventDefault();
    if (repaired) type(this.area, repaired);
  }

  /**
   * Handle new lines and Backspace. Unlike key presses, these events also come from a phone's keyboard.
   * @param {InputEvent} event
   */
  #onBeforeInput(event) {
    if (!event.cancelable) return;
    const caret = this.area.selectionStart;
    const line = this.area.value.slice(this.#lineStart(), caret);
    if (event.inputType === "insertLineBreak") {
      event.preventDefault();
      let indentation = line.slice(0, line.length - line.trimStart().length);
      if (OPENS_BLOCK.test(line)) indentation += indentOf(this.area.value);
      type(this.area, `\n${indentation}`);
    } else if (event.inputType === "deleteContentBackward" && !this.#hasSelection() && ONLY_INDENTS.test(line)) {
      this.area.setSelectionRange(caret - INDENT.length, caret); // The browser then deletes the whole indent.
    }
  }

  #hasSelection() {
    return this.area.selectionStart !== this.area.selectionEnd;
  }

  #lineStart() {
    return this.area.value.slice(0, this.area.selectionStart).lastIndexOf("\n") + 1;
  }

  /**
   * Change every line that the selection touches, and keep the selection on those lines.
   * @param {(lines: string) => string} change
   */
  #changeSelectedLines(change) {
    const { value, selectionStart, selectionEnd } = this.area;
    const start = this.#lineStart();
    const end = `${value}\n`.indexOf("\n", Math.max(selectionStart, selectionEnd - 1));
    const oldLines = value.slice(start, end);
    const newLines = change(oldLines);
    if (newLines === oldLines) return;
    this.area.setSelectionRange(start, end);
    type(this.area, newLines);
    if (selectionStart === selectionEnd) {
      const caret = Math.max(start, selectionEnd + newLines.length - oldLines.length);
      this.area.setSelectionRange(caret, caret);
    } else {
      this.area.setSelectionRange(start, start + newLines.length);
    }
  }
}
