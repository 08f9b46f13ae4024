// Completes the buttons that course/site/launching.py puts at the top of a page. Only the reader's browser knows
// the site's address, so this script writes it into each notebook that is downloaded.
(() => {
  "use strict";

  /** @typedef {{cells: {cell_type: string, source: string | string[], metadata: any}[], metadata: any}} Notebook */

  const site = new URL("..", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  site.username = site.password = ""; // A notebook may be passed on.
  // This matches the line of the set-up cell that is left empty for the site's address.
  const EMPTY_ADDRESS = /^( +book = )""$/m;
  // This matches a Markdown link to another notebook. It captures the words, the page and the fragment.
  const NOTEBOOK_LINK = /\[((?:[^[\]]|\[[^[\]]*\])*)\]\((?:\.\.\/)*([\w%/.~-]+)\.ipynb(#[^)\s]*)?(?: "[^"]*")?\)/g;
  // These words of a set's note on its solutions need the site's address: see course/notebooks/solutions.py.
  const SET_PAGE = /^(\*\*Solutions\.\*\* .* on )(this set's page)/;

  /**
   * Disable "Run in your browser", with a note that appears when the reader tries it.
   * @param {Element} bar
   */
  function explainNeedForServer(bar) {
    const button = /** @type {HTMLElement} */ (bar.querySelector(".launch-lite"));
    const note = document.createElement("p");
    note.className = "launch-note";
    note.id = "launch-note";
    note.innerHTML =
      "This page was opened as a file, where a browser will not run Python. " +
      "Run <code>python -m http.server --bind 127.0.0.1</code> in the site's folder, " +
      "and open the address that it prints.";
    button.removeAttribute("href");
    button.setAttribute("role", "link");
    button.setAttribute("aria-disabled", "true");
    button.setAttribute("aria-describedby", note.id);
    note.hidden = true;
    button.tabIndex = 0;
    for (const event of ["focus", "click"]) button.addEventListener(event, () => (note.hidden = false));
    bar.append(note);
  }

  /**
   * Return the anchor on a page that goes with a fragment in a link to its notebook.
   * @param {string} page
   * @param {string} fragment
   */
  function siteAnchor(page, fragment = "") {
    // The cells of an exercise have ids such as `ID_heading`. A chapter's cell has the name of its anchor.
    const set = page.match(/^exercises\/([^-]+)-/)?.[1];
    if (set) return fragment.replace(/^#cell-id=([^_]+)_.*/, `#ex-${set}-$1`);
    return fragment.replace("#cell-id=", "#");
  }

  /**
   * Point a notebook to the site. Once downloaded, it has neither the wheel nor the other notebooks beside it.
   * @param {Notebook} notebook
   */
  function addSiteAddress(notebook) {
    // Brackets would end a Markdown link, and "$" has a meaning in the replacements below.
    const address = site.href.replace(/[()$]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
    // A student's own cells stay as they were typed.
    for (const cell of notebook.cells.filter(({ metadata }) => !metadata.nbgrader?.solution)) {
      const source = [cell.source].flat().join("");
      if (cell.cell_type === "code") {
        cell.source = source.replace(EMPTY_ADDRESS, `$1"${address}"`);
      } else {
        cell.source = source
          .replace(NOTEBOOK_LINK, (_, words, page, at) => `[${words}](${address}${page}.html${siteAnchor(page, at)})`)
          .replace(SET_PAGE, `$1[$2](${address}exercises/${encodeURIComponent(notebook.metadata.condbern?.set)}.html)`);
      }
    }
  }

  /**
   * @param {string} href
   * @param {string} name
   */
  function saveFile(href, name) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
  }

  /** @param {HTMLAnchorElement} link */
  async function download(link) {
    const name = decodeURIComponent(link.pathname.split("/").at(-1) ?? "");
    try {
      const response = await fetch(link.href);
      const notebook = await response.json();
      addSiteAddress(notebook);
      const file = new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" });
      saveFile(URL.createObjectURL(file), name);
    } catch {
      saveFile(link.href, name); // The notebook as the site holds it is better than none.
    }
  }

  // course/live/scripts/set-work.js sends this, with a student's work in the notebook.
  document.addEventListener("add-site-address", (event) => addSiteAddress(/** @type {CustomEvent} */ (event).detail));

  document.addEventListener("DOMContentLoaded", () => {
    if (location.protocol === "file:") {
      document.querySelectorAll(".launch").forEach(explainNeedForServer);
      return;
    }
    document.querySelector(".launch-download")?.addEventListener("click", (event) => {
      event.preventDefault();
      download(/** @type {HTMLAnchorElement} */ (event.currentTarget));
    });
  });
})();
