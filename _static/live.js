// Adds "Edit and run" to a page's cells, and fetches the modules of course/live/scripts/ only when they are
// needed: cells.js for one of the book's cells, and exercises.js for a set's answer boxes.
(() => {
  "use strict";

  // The folder's name holds its version: see course/live/extension.py. Pages of release 0.2.1 name none.
  const folder = document.querySelector('meta[name="live-folder"]')?.getAttribute("content") ?? "live";
  const modules = new URL(`../${folder}/`, /** @type {HTMLScriptElement} */ (document.currentScript).src);
  // The keys of a page's saved work start with this, which must not change: see docs/in-page.md.
  const keyPrefixOf = (/** @type {string} */ pathname) => `condbern:${pathname.replace(/\.html$/, "")}:`;
  const keyPrefix = keyPrefixOf(location.pathname);
  const editPrefix = keyPrefix.replace("condbern:", "condbern-edit:"); // for edits to the book's own cells
  const openedAsFile = location.protocol === "file:";
  /** @type {Record<string, string>} the events that show a student has begun, and the element that each is on */
  const FIRST_USES = { focusin: "textarea, .live-try input", keydown: ".live-try input", click: "button", change: "input" };
  const NEEDS_SERVER =
    "This page was opened as a file, where a browser will not run Python or keep answers. Run " +
    "“python -m http.server --bind 127.0.0.1” in the site's folder, and open the address that it prints.";
  const NO_EDITOR = "The editor could not be fetched. Go online, and reload the page.";
  const OUTDATED = "This site has been updated since this page was loaded. Reload the page.";
  // While there is no editor to save it, what is typed is kept under this key, until the page is reloaded.
  const typedKey = `condbern-typed:${location.pathname}`;
  /** Start the page's answer boxes, if it has any, and return whether that worked. */
  let startExercises = async () => true;

  /**
   * @param {Element} box
   * @param {string} problem
   */
  function showProblem(box, problem) {
    const note = box.querySelector(".live-no-editor") ?? box.appendChild(document.createElement("p"));
    note.className = "live-problem live-no-editor";
    note.setAttribute("role", "alert");
    note.textContent = problem;
  }

  /** Return the reason why a module could not be fetched. An update of the site removes the old folder. */
  async function whyNoEditor() {
    const response = await fetch(`${modules}runtime.json`, { cache: "no-store" }).catch(() => null);
    return response?.status === 404 ? OUTDATED : NO_EDITOR;
  }

  /** @returns {[string, HTMLTextAreaElement][]} each answer's id and its textarea */
  function answerAreas() {
    const areas = /** @type {NodeListOf<HTMLTextAreaElement>} */ (document.querySelectorAll("[data-cell] textarea"));
    return [...areas].map((area) => [`${area.closest("[data-cell]")?.getAttribute("data-cell")}`, area]);
  }

  /** Keep what has been typed without an editor, and return whether that worked. */
  function keepTyped() {
    const changed = answerAreas().filter(([, area]) => area.value !== area.defaultValue);
    try {
      sessionStorage.setItem(typedKey, JSON.stringify(changed.map(([id, area]) => [id, area.value])));
      return true;
    } catch {
      return false;
    }
  }

  /** Put back what was kept before a reload, and return whether there was any. The editor then saves it. */
  function restoreTyped() {
    try {
      const typed = new Map(JSON.parse(sessionStorage.getItem(typedKey) ?? "[]"));
      sessionStorage.removeItem(typedKey);
      for (const [id, area] of answerAreas()) if (typed.has(id)) area.value = `${typed.get(id)}`;
      return typed.size > 0;
    } catch {
      return false;
    }
  }

  /** @param {Element} cell */
  function addEditButton(cell) {
    addButton(cell, "Edit and run", async () => (await import(`${modules}cells.js`)).edit(cell));
  }

  /**
   * A given cell of a lab or a project may use what the student wrote above it.
   * @param {Element} cell
   */
  function addRunButton(cell) {
    addButton(cell, "Run with my answers", async () => {
      if (!(await startExercises())) throw new Error(NO_EDITOR);
      (await import(`${modules}cells.js`)).edit(cell)?.run();
    });
  }

  /**
   * @param {Element} cell
   * @param {string} label
   * @param {() => Promise<unknown>} openEditor
   */
  function addButton(cell, label, openEditor) {
    const code = cell.querySelector(":scope > details, :scope > .cell_input"); // It may be folded.
    if (!code || !cell.querySelector(".cell_input")) return;
    const box = document.createElement("div");
    box.className = "live-offer";
    box.innerHTML = `<button type="button">${label}</button>`;
    code.after(box);
    box.children[0].addEventListener("click", () => {
      if (openedAsFile) {
        showProblem(box, NEEDS_SERVER);
        return;
      }
      openEditor().then(
        () => box.querySelector(".live-no-editor")?.remove(),
        async () => showProblem(box, await whyNoEditor()),
      );
    });
  }

  function hasSavedWork(prefix = keyPrefix) {
    try {
      return Object.keys(localStorage).some((key) => key.startsWith(prefix));
    } catch {
      return false; // The refusal is reported when there is something to save.
    }
  }

  /** Open the editor of each cell that the reader has edited, on an earlier visit or in another tab. */
  async function showSavedEdits() {
    if (openedAsFile || !hasSavedWork(editPrefix)) return;
    if (!(await startExercises())) return; // The given cells of a lab or a project run with the answers.
    const cells = await import(`${modules}cells.js`).catch(() => null);
    const firstOffer = document.querySelector(".live-offer");
    if (cells) cells.showSavedEdits();
    else if (firstOffer) showProblem(firstOffer, `${await whyNoEditor()} Your edits are kept.`);
  }

  /** The boxes start as read-only, so that nothing is typed over saved work that is not yet shown. */
  function unlockBoxes() {
    for (const area of document.querySelectorAll(".live textarea")) area.removeAttribute("readonly");
  }

  /**
   * Start a set's page at the first use of any box or button, or as soon as there is saved work.
   * @param {Element} handInPanel
   */
  function startExercisesWhenNeeded(handInPanel) {
    const listeners = new AbortController();

    /**
     * Fetch and start exercises.js, and return whether that worked.
     * @param {Element} box where to report a failure
     */
    async function start(box) {
      const exercises = await import(`${modules}exercises.js`).catch(() => null);
      if (!exercises) {
        document.addEventListener("input", keepTyped, { signal: listeners.signal });
        const advice = keepTyped() ? "Your work is kept." : "Copy what you typed first.";
        showProblem(box, `${await whyNoEditor()} ${advice}`);
        return false;
      }
      for (const note of document.querySelectorAll(".live-no-editor")) note.remove();
      restoreTyped(); // This drops what an earlier failure has kept.
      listeners.abort();
      exercises.start(keyPrefixOf);
      unlockBoxes();
      return true;
    }

    /** @param {Event} event */
    async function onFirstUse(event) {
      const target = /** @type {Element} */ (event.target);
      const box = target.closest(".live");
      if (!box) return;
      if (openedAsFile) {
        if (target.matches("textarea, button, input")) showProblem(box, NEEDS_SERVER);
        return;
      }
      if (!target.matches(FIRST_USES[event.type])) return;
      // Until the editor arrives, show the textarea's own text instead of the coloured copy.
      target.closest(".live-editor")?.classList.add("live-plain");
      const started = await start(box);
      if (!started || event.type === "focusin") return;
      // The key, the click or the choice of a file came before its listener, so repeat it.
      target.dispatchEvent(event instanceof KeyboardEvent ? new KeyboardEvent(event.type, event) : new Event(event.type));
    }

    startExercises = () => start(handInPanel);
    const options = { signal: listeners.signal };
    for (const type of Object.keys(FIRST_USES)) document.addEventListener(type, onFirstUse, options);
    if (openedAsFile) {
      showProblem(handInPanel, NEEDS_SERVER);
      return;
    }
    const onSaveInOtherTab = () => {
      if (hasSavedWork()) start(handInPanel);
    };
    addEventListener("storage", onSaveInOtherTab, options);
    // The homework page shows the state of every answer from the start.
    if (restoreTyped() || hasSavedWork() || handInPanel.matches('[data-type="homework"]')) start(handInPanel);
    else unlockBoxes();
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.documentElement.classList.add("live-on");
    const handInPanel = document.querySelector(".live-hand-in");
    if (handInPanel) {
      // A set's given code is part of what is handed in, so only its solutions can be edited.
      document.querySelectorAll(".exercise-solution div.cell").forEach(addEditButton);
      // The build skips a cell that needs an answer which the page lacks. Any other without output only defines names.
      const worthRunning = "div.cell:not(.exercise-fold *):is(:has(.cell_output), .tag_skip-execution)";
      for (const chained of document.querySelectorAll('.bd-article :is([data-type="lab"], [data-type="project"])')) {
        chained.closest(".homework-set, .bd-article")?.querySelectorAll(worthRunning).forEach(addRunButton);
      }
      startExercisesWhenNeeded(handInPanel);
    } else {
      document.querySelectorAll(".bd-article div.cell").forEach(addEditButton);
    }
    showSavedEdits();
    addEventListener("storage", ({ key }) => key?.startsWith(editPrefix) && showSavedEdits());
    // A page that the browser has kept for its Back button has missed those events.
    addEventListener("pageshow", ({ persisted }) => persisted && showSavedEdits());
  });
})();
