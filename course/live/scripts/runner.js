// An editor with its buttons, and the result below it.
// cells.js and code-answer.js each make one for a box. It sends the code to python.js.
import { basisOf, changeSince } from "./basis.js";
import { button, find, make, messageOf } from "./dom.js";
import { Editor, typePlainly } from "./editor.js";
import { isStarted, restart, submit } from "./python.js";
import { ResultView } from "./result-view.js";
import { dataUrlOf } from "./results.js";
import { Status } from "./status.js";

/**
 * @import {Message, Program, Request} from "./python.js"
 * @import {Picture, Result, Verdict} from "./results.js"
 */

// When Stop ends Play, the frame that is being drawn gets this long, so that the figure matches its slider.
const LAST_FRAME_MILLISECONDS = 2000;

/** The page's runners. An edit in one can make another's result out of date. @type {Set<Runner>} */
const runners = new Set();

/** Compare every result with the code as it now stands. */
function compareAll() {
  for (const runner of runners) runner.compare();
}

/**
 * Send a request to Python. From then on, every box offers Restart Python.
 * @param {Request} request
 * @param {(message: Message) => void} listen
 */
function send(request, listen) {
  document.documentElement.classList.add("live-python-started");
  return submit(request, listen);
}

/** Its "show" event says that a result has been put on the screen. */
export class Runner extends EventTarget {
  /** This is called when a run, or a slider's move, has changed the result. */
  onresult = () => {};
  /** This is called when any run, even a trial, has ended. @type {(verdict?: Verdict) => void} */
  onend = () => {};
  /** This resolves when `stale` takes account of every edit so far. */
  compared = Promise.resolve();
  /** @type {(() => void) | null} set while code is running */
  #stop = null;
  /** @type {(() => void) | null} set while a slider's frame is being drawn */
  #stopFrame = null;
  /** For each figure whose Play is on, the function that pauses it. @type {Set<() => void>} */
  #playing = new Set();
  #main;
  #trial;
  /** @type {ResultView | undefined} that of the latest run */
  #latestView;

  /**
   * @param {HTMLElement} box holds an editor's frame and a bar of buttons
   * @param {() => Promise<Program>} getProgram returns the code as it stands on the screen
   */
  constructor(box, getProgram) {
    super();
    this.box = box;
    this.getProgram = getProgram;
    this.runButton = find(box, ".live-main", HTMLButtonElement);
    this.stopButton = find(box, ".live-stop", HTMLButtonElement);
    /** Only a box with a check has a second button, and a line for it to run. */
    this.trialButton = box.querySelector(".live-run");
    this.trialField = /** @type {HTMLInputElement | null} */ (box.querySelector(".live-try input"));
    const restartButton = button("Restart Python", () => this.#restart());
    restartButton.className = "live-restart";
    find(box, ".live-bar", HTMLElement).append(restartButton);
    this.editor = new Editor(box, () => this.run(), this.trialButton ? () => this.runTrial() : null);
    this.status = new Status(box);

    const actions = (/** @type {() => void} */ run) => ({
      selectLine: (/** @type {number} */ line) => this.editor.selectLine(line),
      restartAndRun: () => this.#restartAnd(run),
    });
    const advice = this.trialButton ? "Check it again." : "Run it again.";
    this.#main = new ResultView("result", advice, actions(() => this.run()));
    this.#trial = new ResultView("trial", "Run it again.", actions(() => this.runTrial()));
    box.append(this.#main.element);

    this.runButton.addEventListener("click", () => this.run());
    this.trialButton?.addEventListener("click", () => this.runTrial());
    this.trialField?.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.isComposing) this.runTrial();
    });
    this.trialField?.addEventListener("beforeinput", typePlainly);
    this.trialField?.addEventListener("input", () => this.compare());
    this.stopButton.addEventListener("click", () => this.stop());
    this.editor.area.addEventListener("input", compareAll);
    this.editor.area.addEventListener("input", () => this.preload(), { once: true });
    runners.add(this);
  }

  /** The result of the main button, which is saved and handed in. That of a trial never is. */
  get result() {
    return this.#main.result;
  }

  get busy() {
    return this.#stop !== null;
  }

  /** Whether the main button's run is under way, and so is about to replace `result`. */
  get isReplacingResult() {
    return this.busy && this.#latestView === this.#main;
  }

  /** Whether the result is out of date: its code, its check, or code that it depends on has changed. */
  get stale() {
    return this.result !== null && (this.#main.change !== "" || this.result.source !== this.editor.area.value);
  }

  /** Start Python, and import what the code will need, while the reader types. */
  async preload() {
    try {
      const program = await this.getProgram();
      if (isStarted()) return;
      const job = send({ ...program, action: "preload" }, (message) => {
        if (!this.busy) this.status.update(message);
      });
      await job.ended;
      if (!this.busy) this.status.showActivity("");
    } catch (error) {
      this.status.showProblem(messageOf(error));
    }
  }

  /** Run the code and its check, if it has one. */
  async run() {
    if (this.busy) return;
    await this.#runInto(this.#main, {});
    this.onresult();
  }

  /** Run the code and then the line under it, and judge nothing. */
  async runTrial() {
    if (this.busy) return;
    this.#main.element.before(this.#trial.element);
    await this.#runInto(this.#trial, { check: "", trial: this.trialField?.value ?? "" });
  }

  /** Stop the code, and any slider that is playing. */
  stop() {
    this.#stop?.();
    if (this.#stopFrame) setTimeout(this.#stopFrame, this.#playing.size ? LAST_FRAME_MILLISECONDS : 0);
    this.#pauseSliders();
  }

  /** Take the box out of the page. */
  remove() {
    this.stop();
    this.box.remove();
    runners.delete(this);
    compareAll();
  }

  /** @param {Result | null} result one that was saved or loaded */
  show(result) {
    this.#pauseSliders();
    this.#main.show(result, null);
    this.dispatchEvent(new Event("show"));
    this.compare();
  }

  /** Forget the trial, and put back the suggested call. */
  resetTrial() {
    this.#removeTrial();
    if (this.trialField) this.trialField.value = this.trialField.defaultValue;
  }

  /** Call this when the code has changed other than by typing. */
  noteNewCode() {
    this.editor.redraw();
    compareAll();
  }

  /** Find whether the results are out of date, and show that. */
  compare() {
    this.compared = this.#compare();
  }

  async #compare() {
    const views = [this.#main, this.#trial];
    const program = views.some(({ result }) => result) ? await this.getProgram().catch(() => null) : null;
    for (const view of views) {
      if (view.result) view.mark(this.#changeSince(view.result, program));
    }
    const latest = this.#trial.result ? this.#trial : this.#main;
    this.editor.markLine(latest.change === "" ? latest.result?.verdict?.line : null);
  }

  /**
   * Return why a result is out of date, or "" if it is not.
   * @param {Result} result
   * @param {Program | null} program
   */
  #changeSince(result, program) {
    if (result.source !== this.editor.area.value) return "The code has changed since this run.";
    if (result.trial !== undefined && result.trial !== this.trialField?.value) return "The call has changed since this run.";
    if (!program) return "The page could not confirm that this result still holds.";
    if (!result.basis) {
      // Release 0.2 stored no basis, and a notebook's outputs have none. Later edits can still be noticed.
      result.basis = { ...basisOf(program, []), assumed: true };
      this.onresult();
    }
    const { basis, trial } = result;
    return changeSince(basis, trial === undefined ? program : { ...program, check: "", trial });
  }

  /**
   * Run the code, and show the output as it arrives. Meanwhile the runner is busy, and Stop works.
   * @param {ResultView} view
   * @param {{check?: string, trial?: string}} changes what a trial alters in the program
   */
  async #runInto(view, changes) {
    const source = this.editor.area.value; // The reader may type on while the handout is fetched.
    let cancelled = false;
    this.#latestView = view;
    this.#pauseSliders();
    this.#setStop(() => (cancelled = true));
    this.status.showProblem("");
    try {
      const onScreen = await this.getProgram();
      if (cancelled) return;
      const program = { ...onScreen, cell: { ...onScreen.cell, source }, ...changes };
      const job = send({ ...program, action: "run" }, this.#listenerFor(view, program));
      this.#setStop(job.stop);
      await job.ended;
      this.onend(view.result?.verdict);
    } catch (error) {
      this.status.showProblem(messageOf(error));
    } finally {
      await this.compared;
      this.#setStop(null);
      this.status.showActivity("");
    }
  }

  /**
   * Return a function that builds a run's result from Python's messages.
   * @param {ResultView} view
   * @param {Program} program
   */
  #listenerFor(view, program) {
    /** @type {Result} */
    const result = { source: program.cell.source, own: [], check: [], basis: basisOf(program, []) };
    if (program.trial !== undefined) result.trial = program.trial;
    let hasBegun = false;
    // The old result stays until the run begins, because Python may fail to start.
    const begin = () => {
      hasBegun = true;
      result.own = []; // A run begins again after it has fetched a package.
      if (view === this.#main) this.#removeTrial();
      view.show(result, "");
      this.dispatchEvent(new Event("show"));
      this.compare();
    };
    return (/** @type {Message} */ message) => {
      this.status.update(message);
      if (message.type === "running") begin();
      // Stop was pressed before the run began. An older result is worth more than a note of that.
      if (message.type === "verdict" && !view.result && !hasBegun) begin();
      if (view.result !== result) return; // It has not begun, or Reset or a load has replaced it.
      if (message.type === "output") {
        const element = view.addOutput(message);
        if (message.controls) this.#addSliders(element, message.output, message.controls);
      } else if (message.type === "verdict" && !result.verdict) {
        const { state, name, where, line, uses = [] } = message;
        const isTrial = view === this.#trial && state === "ran";
        result.verdict = { state, message: isTrial ? "Nothing was checked." : message.message, name, where, line };
        result.basis = basisOf(program, uses);
        this.compare();
        this.status.showActivity(state === "failed" ? "Drawing the plot, if there is one…" : "");
      }
    };
  }

  #removeTrial() {
    this.#trial.show(null, "");
    this.#trial.element.remove();
  }

  #restart() {
    for (const runner of runners) runner.#pauseSliders();
    restart();
    // A run that this has stopped clears the line as it ends.
    setTimeout(() => this.busy || this.status.showActivity("Python has been restarted. Your code is unchanged."));
  }

  /** @param {() => void} run */
  #restartAnd(run) {
    this.runButton.focus(); // The button that was pressed is about to disappear.
    this.#restart();
    setTimeout(run);
  }

  /** @param {(() => void) | null} stop */
  #setStop(stop) {
    this.#stop = stop;
    this.#updateButtons();
  }

  #updateButtons() {
    // With `disabled`, a button would lose the keyboard's focus.
    for (const start of [this.runButton, this.trialButton]) start?.setAttribute("aria-disabled", `${this.busy}`);
    const canStop = this.busy || this.#stopFrame !== null || this.#playing.size > 0;
    this.stopButton.setAttribute("aria-disabled", `${!canStop}`);
  }

  #pauseSliders() {
    for (const pause of this.#playing) pause();
  }

  /**
   * Ask _static/explore.js for the controls of a figure, as it makes them for the book's own figures.
   * @param {HTMLElement} image
   * @param {Picture} picture
   * @param {{figure: number}} controls
   */
  #addSliders(image, picture, controls) {
    const draw = (/** @type {number[]} */ position) => this.#drawFrame(picture, controls.figure, position);
    const onplay = (/** @type {boolean} */ isPlaying, /** @type {() => void} */ pause) => {
      if (isPlaying) this.#playing.add(pause);
      else this.#playing.delete(pause);
      this.#updateButtons();
    };
    const root = make("div", { class: "explore" }, make("p", { class: "explore-setting" }));
    image.replaceWith(root);
    root.prepend(image);
    root.dispatchEvent(new CustomEvent("explore", { bubbles: true, detail: { ...controls, draw, onplay } }));
  }

  /**
   * Return the address of a figure's frame for a position of its sliders, or "" if it was not drawn.
   * The status line stays empty meanwhile, since words there would move the figure at every frame.
   * @param {Picture} picture is changed to that frame, so that the student hands in what is on the screen
   * @param {number} figure
   * @param {number[]} position
   */
  async #drawFrame(picture, figure, position) {
    const program = await this.getProgram();
    if (this.busy) return "";
    let address = "";
    const job = send({ ...program, action: "draw", figure, position }, (message) => {
      if (message.type === "frame") {
        Object.assign(picture, message.output);
        address = dataUrlOf(picture);
        this.status.showProblem("");
      } else if (message.type === "verdict") {
        this.status.showProblem([message.message || "Stopped.", ...(message.where ?? [])].join(" "));
      } else if (!["starting", "running"].includes(message.type)) {
        this.status.update(message);
      }
    });
    this.#stopFrame = job.stop;
    this.#updateButtons();
    await job.ended;
    if (this.#stopFrame === job.stop) this.#stopFrame = null;
    this.#updateButtons();
    if (!this.busy) this.status.showActivity("");
    if (address) this.onresult();
    return address;
  }
}
