// The result of a run, and how each part of it looks: in the page for result-view.js, and in a notebook for handout.js.
// Students' browsers store these types, so their keys must not change.
import { button, make } from "./dom.js";

/**
 * @typedef {{output_type: "stream", name: string, text: string}} Printed
 * @typedef {{output_type: "display_data", data: Record<string, string>, metadata: object}} Picture
 * @typedef {Printed | Picture} Output as a notebook stores it
 * @typedef {"passed" | "failed" | "error" | "stopped" | "ran"} State
 * @typedef {{state: State, message: string, name?: string, where?: string[], line?: number}} Verdict
 *
 * @typedef {object} Result
 * @property {string} source the code that was run
 * @property {Output[]} own what that code printed and plotted
 * @property {Output[]} check the plot of a failed check
 * @property {Verdict} [verdict]
 * @property {import("./basis.js").Basis} [basis] what else it rests on. Release 0.2 did not store this.
 * @property {string} [trial] the line that Run tried after the code. Such a result is never stored.
 */

export const PICTURE_TYPES = ["image/png", "image/jpeg"];
const HEADLINES = { passed: "Passed.", failed: "Check failed.", error: "Error.", stopped: "Stopped.", ran: "Done." };

/** @param {Picture} picture */
export function dataUrlOf({ data }) {
  const type = PICTURE_TYPES.find((type) => type in data) ?? "";
  return `data:${type};base64,${data[type]}`;
}

/** @param {Output} output */
export function outputElement(output) {
  if (output.output_type === "stream") return make("pre", { tabindex: "0" }, output.text);
  return make("img", { src: dataUrlOf(output), alt: output.data["text/plain"] });
}

/**
 * Turn the still picture of a live figure into the figure itself. Its script finds the new element.
 * @param {HTMLElement} still
 * @param {{name: string, values: object}} figure
 */
export function bringToLife(still, { name, values }) {
  const host = make("div", { class: "live-figure", "data-figure": name, "data-values": JSON.stringify(values) });
  still.replaceWith(host);
  still.classList.add("lf-still");
  const version = import.meta.url.split("/").at(-2); // This folder's name changes whenever a figure's script does.
  host.append(still, make("script", { src: new URL(`../figures/${name}.js?v=${version}`, import.meta.url).href }));
}

/**
 * Return a verdict as the page shows it.
 * @param {Verdict} verdict
 * @param {(line: number) => void} selectLine
 */
export function verdictElements({ state, message, where = [], line }, selectLine) {
  /** @type {HTMLElement[]} */
  const parts = [make("p", {}, make("strong", {}, HEADLINES[state]), ` ${message}`)];
  // A failed check's own lines would only distract from its message.
  if (where.length && (line || state === "error")) parts.push(make("pre", { tabindex: "0" }, where.join("\n")));
  if (line) parts.push(button(`Go to line ${line}`, () => selectLine(line)));
  return parts;
}

/**
 * Return a verdict as a notebook would store it. Only a verdict that comes from an exception has a name.
 * @param {Verdict} verdict
 */
export function verdictOutputs({ state, name, message, where = [] }) {
  if (name) {
    const traceback = [HEADLINES[state], message, ...where];
    return [{ output_type: "error", ename: name, evalue: message, traceback }];
  }
  if (message) return [{ output_type: "stream", name: "stdout", text: `${message}\n` }];
  return [];
}
