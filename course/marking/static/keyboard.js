// The keys that tick items, scroll and move between answers. They never take a key from a control
// that needs it. A key that is pressed while an answer is loading waits in typing-ahead.js.

import { focusMark, tickByKey } from "./answer.js";
import { byId, controls } from "./dom.js";
import { showNeighbour, showNextLeft, showQuestionBeside } from "./navigation.js";
import { hold, isMoving, move } from "./typing-ahead.js";

/** @typedef {Record<string, 1 | -1 | undefined>} Directions By key name, in lower case. */

/** @type {Directions} Up and down scroll a column. */
const STUDENT_KEYS_IN_COLUMN = { j: 1, k: -1, arrowright: 1, arrowleft: -1 };
/** @type {Directions} Left and right move the caret. */
const STUDENT_KEYS = { j: 1, k: -1, arrowdown: 1, arrowup: -1 };
/** @type {Directions} */
const QUESTION_KEYS = { "]": 1, "[": -1 };
/** @type {Directions} */
const SCROLL_KEYS = { pagedown: 1, pageup: -1 };
const AS_TYPED_KEY = "="; // every letter has a use
const SCROLLED_SHARE = 0.85; // of the height, so that a few lines stay in view
const HELD_KEYS = /^(.|Enter|Tab|Backspace|Delete|Arrow\w+|Page\w+)$/u;
const TAB_STOPS = "#parts :is(summary, input, textarea, button)";

/** Whether the latest key was part of a name that is being typed in a list. */
let isTypingInList = false;

/** @param {KeyboardEvent} event */
export function onKeyDown(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.isComposing || target.closest("dialog")) return;
  if (hasModifier(event) && event.key !== "Enter") return;
  if (target.matches("select") && isForList(event)) return;
  if (isMoving() && HELD_KEYS.test(event.key)) {
    event.preventDefault();
    hold(() => runShortcut(event) || repeatKey(event));
  } else if (runShortcut(event)) {
    event.preventDefault();
  }
}

/** @param {ClipboardEvent} event */
export function onPaste(event) {
  if (!isMoving()) return;
  const text = event.clipboardData?.getData("text") ?? "";
  hold(() => editField(text));
}

/** @param {KeyboardEvent} event */
function hasModifier(event) {
  // Many keyboards need AltGr or Option for a bracket.
  if (event.getModifierState("AltGraph") || (event.altKey && event.key in QUESTION_KEYS)) {
    return false;
  }
  return event.ctrlKey || event.metaKey || event.altKey;
}

/**
 * Return whether a list needs the key. A digit is a mark, unless it continues a name.
 * @param {KeyboardEvent} event
 */
function isForList({ key }) {
  const isMark = isDigit(key) && !isTypingInList;
  isTypingInList = key.length === 1 && !isMark;
  return !isMark && key !== "Enter";
}

/** @param {string} key */
function isDigit(key) {
  return /^\p{Nd}$/u.test(key);
}

/**
 * Do what the key means where the focus is, and return whether that has used the key.
 * @param {KeyboardEvent} event
 */
function runShortcut(event) {
  const focused = document.activeElement ?? document.body;
  const key = shortcutName(event);
  if (key === "enter" && (event.ctrlKey || event.metaKey)) return moveBy(showNextLeft);
  if (SCROLL_KEYS[key] && !focused.closest("#question")) return scrollAnswer(SCROLL_KEYS[key]);
  if (focused.matches("select")) {
    focusMark();
    return key === "enter";
  }
  if (focused.closest("textarea, button, summary, a")) return false;
  if (key === "enter") return moveBy(showNextLeft);
  if (key === AS_TYPED_KEY) {
    controls.asTyped.checked = !controls.asTyped.checked;
    return true;
  }

  const isInColumn = focused.matches("#question, #answer, body");
  const toStudent = (isInColumn ? STUDENT_KEYS_IN_COLUMN : STUDENT_KEYS)[key];
  const toQuestion = QUESTION_KEYS[key];
  if (toStudent) return moveBy(() => showNeighbour(toStudent));
  if (toQuestion) return moveBy(() => showQuestionBeside(toQuestion));

  // The status line has the focus after a move has failed, so that no mark is typed by accident.
  if (focused.matches("#status")) {
    if (key === "backspace") focusMark();
    return key === "backspace";
  }
  if (isDigit(key) && !focused.matches(".mark")) focusMark();
  return tickByKey(key);
}

/**
 * Return the key in lower case. On a keyboard with no Latin letters, use the letter's position.
 * @param {KeyboardEvent} event
 */
function shortcutName({ key, code }) {
  const isOtherLetter = /^(?!\p{Script=Latin})\p{L}$/u.test(key) && code.startsWith("Key");
  return (isOtherLetter ? code.slice("Key".length) : key).toLowerCase();
}

/** @param {() => Promise<boolean>} action */
function moveBy(action) {
  move(action);
  return true;
}

/** @param {1 | -1} direction */
function scrollAnswer(direction) {
  const answer = byId("answer");
  // In a narrow window, the whole page scrolls.
  const scroller = answer.scrollHeight > answer.clientHeight ? answer : document.documentElement;
  scroller.scrollBy(0, direction * SCROLLED_SHARE * scroller.clientHeight);
  return true;
}

/**
 * Do what the browser would have done with a key that was held.
 * @param {KeyboardEvent} event
 */
function repeatKey({ key, shiftKey }) {
  if (key === "Tab") {
    const stops = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(TAB_STOPS)]);
    // Safari has this method only from version 17.4.
    const shown = stops.filter((stop) => stop.checkVisibility?.() ?? stop.getClientRects().length > 0);
    const index = shown.findIndex((stop) => stop === document.activeElement);
    shown[index + (shiftKey ? -1 : 1)]?.focus();
  } else if (key === "Backspace" || key === "Delete") {
    editField("", key === "Backspace" ? -1 : 1);
  } else if (key === "Enter") {
    editField("\n");
  } else if ([...key].length === 1) {
    editField(key);
  }
}

/**
 * Replace the selection in the field that has the focus.
 * @param {string} text
 * @param {-1 | 0 | 1} side With no selection, the letter on this side of the caret is replaced.
 */
function editField(text, side = 0) {
  const field = /** @type {HTMLInputElement | null} */ (document.activeElement);
  if (!field?.matches(".mark, .comment")) return;
  const [start, end] = [field.selectionStart ?? 0, field.selectionEnd ?? 0];
  const reach = start === end ? side : 0;
  const from = Math.max(start + Math.min(reach, 0), 0);
  field.setRangeText(text, from, end + Math.max(reach, 0), "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
