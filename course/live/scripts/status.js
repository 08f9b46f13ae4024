// The line under an editor that says what Python is doing, and what has gone wrong. runner.js owns one.
import { addProblemNote, make } from "./dom.js";

/** @import {Message} from "./python.js" */

/** @type {Record<string, string>} by the type of the message */
const ACTIVITIES = {
  starting: "Starting Python…",
  queued: "Waiting for other code on this page to finish. Stop that code to run this now.",
  running: "Running…",
  plotting: "Drawing the plot…",
};

export class Status {
  #activity = make("span", { role: "status" });
  #progress = make("progress", { hidden: "", "aria-label": "Python's download" });

  /** @param {HTMLElement} box */
  constructor(box) {
    box.append(make("div", { class: "live-status" }, this.#activity, this.#progress));
    this.showProblem = addProblemNote(box);
  }

  /** @param {string} activity or "" when nothing is happening */
  showActivity(activity) {
    this.#progress.hidden = true;
    // Writing the same text again would make a screen reader repeat it.
    if (this.#activity.textContent !== activity) this.#activity.textContent = activity;
  }

  /**
   * Show what a message says about Python's state. Other messages are ignored.
   * @param {Message} message
   */
  update(message) {
    if (message.type === "progress") {
      const megabytes = Math.round(message.total / 1e6);
      this.showActivity(`Fetching ${message.name}, ${megabytes} MB. Your browser keeps it for next time.`);
      Object.assign(this.#progress, { hidden: false, max: message.total, value: message.loaded });
    } else if (message.type in ACTIVITIES) {
      this.showActivity(ACTIVITIES[message.type]);
    } else if (message.type === "unreachable") {
      this.showProblem(message.problem);
    } else if (message.type === "crashed") {
      this.showProblem(`Python could not start. Run the code to try again. (${message.message})`);
    }
  }
}
