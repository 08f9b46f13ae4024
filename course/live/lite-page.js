// lite.py adds this to JupyterLite's pages. It makes saving reliable, and hides the cell that installs condbern.
// The notebooks stay as they are, so a downloaded one works anywhere.

const POLL_MILLISECONDS = 100;
const INSTALLER_TEXT = "condbern-*-any.whl";
const SET_TITLE = "Exercises: ";
const ADVICE = [
  "To run a cell, press ▶ or Shift+Enter. If a loop never ends, choose Kernel > Restart Kernel.",
  "To hand in or keep your work, press Download, above. Until then it is in this browser only.",
];

/** @returns {Promise<any>} JupyterLab's application object, once it exists */
async function waitForApp() {
  while (!("jupyterapp" in window)) await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  return Reflect.get(window, "jupyterapp");
}

const app = await waitForApp();

/** The documents whose `save` has been replaced. */
const guarded = new WeakSet();

/** @returns {any[]} the context of each open document */
const openDocuments = () => [...app.shell.widgets("main")].flatMap((widget) => widget.context ?? []);

function saveAll() {
  const unsaved = openDocuments().filter((context) => context.model.dirty);
  return Promise.all(unsaved.map((context) => context.save()));
}

/**
 * Correct two faults in Jupyter's saving, which our frequent autosave would make common.
 * It takes a save that overlaps another for someone else's, and asks whether to overwrite the file.
 * And it marks as saved whatever was typed during a save, although the file lacks that.
 * @param {any} context
 */
function guardSaving(context) {
  if (guarded.has(context)) return;
  guarded.add(context);
  const save = context.save.bind(context);
  let changes = 0;
  context.model.contentChanged.connect(() => (changes += 1));

  async function saveAndNoticeChanges() {
    const before = changes;
    await save();
    if (changes !== before) context.model.dirty = true;
  }

  let latest = Promise.resolve();
  context.save = () => (latest = latest.then(saveAndNoticeChanges, saveAndNoticeChanges));
}

function adjustOpenDocuments() {
  openDocuments().forEach(guardSaving);
  coverInstaller();
}

/** Show advice in the place of the installer cell, since the package is already there. */
async function coverInstaller() {
  const panel = app.shell.currentWidget;
  await panel?.context?.ready;
  for (const cell of panel?.content?.widgets ?? []) {
    const isInstaller = cell.model?.type === "code" && cell.model.sharedModel.getSource().includes(INSTALLER_TEXT);
    if (!isInstaller || cell.node.querySelector(".book-advice")) continue;
    const advice = Object.assign(document.createElement("p"), { className: "book-advice" });
    advice.textContent = ADVICE.join("\n");
    const set = panel.context.path.match(/^exercises\/[\w-]+(?=\.ipynb$)/)?.[0];
    if (set) {
      const link = { href: `../../${set}.html`, target: "_blank", textContent: "Open this set's page on the book's site." };
      advice.append("\n", Object.assign(document.createElement("a"), link));
    }
    cell.node.append(advice);
  }
}

/** A chapter and its exercises have the same file name, which is all that Jupyter puts in the browser's tab. */
function markExercisesInTitle() {
  const isSet = app.shell.currentWidget?.context?.path.startsWith("exercises/");
  if (isSet && !document.title.startsWith(SET_TITLE)) document.title = SET_TITLE + document.title;
}

// Every Download gives the last saved version, so save first.
const execute = app.commands.execute.bind(app.commands);
app.commands.execute = (/** @type {string} */ id, /** @type {object} */ options) => {
  if (id.endsWith(":download")) return saveAll().then(() => execute(id, options));
  return execute(id, options);
};
// The list of files, which also has a Download, opens in another tab.
document.addEventListener("visibilitychange", saveAll);

document.head.appendChild(document.createElement("style")).textContent = `
  .jp-Cell:has(> .book-advice) > .jp-Cell-inputWrapper { display: none; }
  .book-advice a { color: var(--jp-content-link-color); text-decoration: underline; }
  .book-advice {
    margin: 0; padding: 0.6em 1em; border-left: 4px solid var(--jp-brand-color1);
    background: var(--jp-layout-color2); color: var(--jp-ui-font-color0);
    font: var(--jp-content-font-size1) / 1.6 var(--jp-content-font-family); white-space: pre-line;
  }`;
await app.restored;
app.shell.currentChanged.connect(adjustOpenDocuments);
adjustOpenDocuments();
new MutationObserver(markExercisesInTitle).observe(document.head, { childList: true, subtree: true });
markExercisesInTitle();

export {};
