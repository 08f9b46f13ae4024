// The box for a written answer, with its preview and its photographs. set-work.js makes these.
import { addProblemNote, button, find, make, messageOf } from "./dom.js";
import { nameOf, readPhoto } from "./photos.js";
import { preview } from "./preview.js";
import { SavedItems } from "./saved-items.js";
import { SavedText } from "./saved-text.js";
import { addSavingWarning } from "./unsaved.js";

/**
 * @import {Photo} from "./photos.js"
 * @import {Work} from "./finding-answers.js"
 * @typedef {Photo & {added: number}} SavedPhoto
 */

const MAX_PHOTOS = 8;
const TOO_MANY = `An answer takes ${MAX_PHOTOS} photographs at most.`;
// The preview waits for a pause of this length in the typing.
const PAUSE_MILLISECONDS = 250;

export class WrittenAnswer {
  #previewTimer = 0;
  /** The photographs that were removed since the page was loaded, the latest last. @type {SavedPhoto[]} */
  #removed = [];
  #undoButton = button("Bring back the removed photograph", () => this.#undoRemoval());

  /**
   * @param {HTMLElement} box
   * @param {string} keyPrefix begins the page's keys in storage
   */
  constructor(box, keyPrefix) {
    this.id = `${box.dataset.cell}`;
    this.number = `${box.dataset.number}`;
    this.area = find(box, "textarea", HTMLTextAreaElement);
    this.picker = find(box, "input", HTMLInputElement);
    this.preview = make("div", { class: "live-preview", role: "group", tabindex: "0", hidden: "" });
    this.preview.setAttribute("aria-label", `Preview of written answer ${this.number}`);
    this.area.dir = this.preview.dir = "auto";
    this.area.after(this.preview);
    const reportSaving = addSavingWarning(box);
    this.showProblem = addProblemNote(box);
    this.status = box.appendChild(make("p", { class: "live-note", role: "status" }));
    this.gallery = box.appendChild(make("div", { class: "live-photos" }));
    box.appendChild(this.#undoButton).hidden = true;
    /** @type {SavedItems<SavedPhoto>} */
    this.savedPhotos = new SavedItems(`${keyPrefix}${this.id}:photos`, reportSaving, () => this.#showPhotos());
    this.savedText = new SavedText(box, this.area, keyPrefix + this.id, reportSaving, () => this.#showPreview());
    /** This resolves when the photographs that have been chosen are in place. */
    this.adding = Promise.resolve();

    this.area.addEventListener("input", () => this.#showPreview());
    this.area.addEventListener("paste", ({ clipboardData }) => {
      // A word processor offers a picture of the text as well.
      if (clipboardData && !clipboardData.types.includes("text/plain")) this.#addFiles([...clipboardData.files]);
    });
    this.picker.addEventListener("change", () => {
      this.#addFiles([...(this.picker.files ?? [])]);
      this.picker.value = "";
    });
    find(box, ".live-reset", HTMLElement).addEventListener("click", () => this.savedText.replace(""));
    this.#showPreview();
  }

  get photos() {
    return [...this.savedPhotos.items.values()].sort((a, b) => a.added - b.added);
  }

  get attempted() {
    return this.area.value.trim() !== "" || this.photos.length > 0;
  }

  /** Wait until the saved photographs have been read, and any new ones added. */
  async ready() {
    await Promise.all([this.savedPhotos.loaded, this.adding]);
  }

  /**
   * Replace the text, unless the new one is blank, and add the photographs.
   * @param {Work} work
   */
  load({ source, photos }) {
    if (source) this.savedText.replace(source);
    for (const photo of photos) this.#addPhoto(photo);
  }

  /** @param {File[]} files */
  #addFiles(files) {
    this.adding = this.adding.then(async () => {
      const problems = new Set();
      for (const file of files) {
        try {
          if (this.photos.length >= MAX_PHOTOS) throw new Error(TOO_MANY);
          this.#addPhoto(await readPhoto(file));
        } catch (error) {
          problems.add(messageOf(error));
        }
      }
      this.showProblem([...problems].join(" "));
    });
  }

  /** @param {Photo} photo */
  #addPhoto(photo) {
    // Photographs are sorted by this time, so no two may share it.
    const added = Math.max(Date.now(), ...this.photos.map(({ added }) => added + 1));
    const name = nameOf(photo);
    if (!this.savedPhotos.items.has(name)) this.savedPhotos.set(name, { ...photo, added });
    this.#showPhotos();
  }

  /** Put the photograph that was removed last back in its place. */
  #undoRemoval() {
    const isFull = this.photos.length >= MAX_PHOTOS;
    this.showProblem(isFull ? TOO_MANY : "");
    const photo = isFull ? undefined : this.#removed.at(-1);
    if (photo) this.savedPhotos.set(nameOf(photo), photo);
    this.#showPhotos();
    if (this.#undoButton.hidden) this.picker.focus();
  }

  #showPhotos() {
    this.#removed = this.#removed.filter((photo) => !this.savedPhotos.items.has(nameOf(photo)));
    this.#undoButton.hidden = !this.#removed.length;
    const figures = this.photos.map((photo, index) => {
      const alt = `Photograph ${index + 1} of written answer ${this.number}`;
      const remove = button(`Remove photograph ${index + 1}`, () => {
        this.savedPhotos.set(nameOf(photo), null);
        this.#removed.push(photo);
        this.#showPhotos();
        this.#undoButton.focus();
      });
      return make("div", {}, make("img", { src: `data:${photo.type};base64,${photo.data}`, alt }), remove);
    });
    this.gallery.replaceChildren(...figures);
    const hasNews = figures.length > 0 || this.#removed.length > 0;
    this.status.textContent = hasNews ? `Photographs attached: ${figures.length}.` : "";
  }

  #showPreview() {
    clearTimeout(this.#previewTimer);
    this.#previewTimer = window.setTimeout(async () => {
      const text = this.area.value;
      const pieces = await preview(text);
      if (text !== this.area.value) return; // A newer preview is on its way.
      this.preview.replaceChildren(...pieces);
      this.preview.hidden = !pieces.length;
    }, PAUSE_MILLISECONDS);
  }
}
