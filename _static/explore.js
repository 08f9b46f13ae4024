// Adds the controls to a figure of condbern.teaching.explore. Its frames were drawn when the book was built
// (see _slider_output.py), or are drawn on demand if the reader has run the cell (see live/runner.js).
(() => {
  "use strict";

  /**
   * @typedef {{label: string, values: string[], start: number, play: boolean}} Slider
   * @typedef {(isPlaying: boolean, pause: () => void) => void} OnPlay is called when Play starts or ends
   * @typedef {{alt: string, sliders: Slider[], delay: number, onplay?: OnPlay}} Figure `delay` is Play's, in milliseconds
   * @typedef {{delay: number, onplay: OnPlay, isDrawing: () => boolean}} Player
   * @typedef {(position: number[]) => string | Promise<string>} Draw returns a frame's address, or ""
   * @typedef {{row: HTMLElement, index: () => number}} Control `index` says which value is chosen
   */

  // A choice among this many values or fewer is shown as buttons. sliders.py has the same number.
  const MAX_BUTTONS = 3;
  // Frames are fetched when their figure is within this share of the screen's height from it.
  const FETCH_MARGIN = "60% 0px";

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {object} properties
   * @param {(Node | string)[]} children
   */
  const make = (tag, properties, ...children) => {
    const element = document.createElement(tag);
    Object.assign(element, properties).append(...children);
    return element;
  };

  /**
   * @param {HTMLInputElement} input
   * @param {string} label
   * @param {Player} player
   * @param {() => void} show
   */
  function playButton(input, label, { delay, onplay, isDrawing }, show) {
    const button = make("button", { type: "button" });
    let timer = 0;
    /** @param {string} text */
    const setLabel = (text) => {
      button.textContent = text;
      button.setAttribute("aria-label", `${text}: ${label}`);
    };
    const stop = () => {
      clearInterval(timer);
      timer = 0;
      setLabel("Play");
      onplay(false, stop);
    };
    const step = () => {
      if (isDrawing()) return; // Python may need longer than the delay.
      input.valueAsNumber = input.value === input.max ? 0 : input.valueAsNumber + 1;
      show();
      if (input.value === input.max) stop();
    };
    button.addEventListener("click", () => {
      if (timer) {
        stop();
        return;
      }
      setLabel("Pause");
      timer = window.setInterval(step, delay);
      onplay(true, stop);
      step();
    });
    input.addEventListener("input", stop);
    stop();
    return button;
  }

  let controlCount = 0;

  function newId() {
    const id = `explore-${controlCount}`;
    controlCount += 1;
    return id;
  }

  /**
   * @param {Slider} slider
   * @param {Player} player
   * @param {() => void} onchange
   * @returns {Control}
   */
  function rangeControl({ label, values, start, play }, player, onchange) {
    const id = newId();
    const input = make("input", { id, type: "range", min: 0, max: values.length - 1, value: start });
    input.autocomplete = "off"; // or, after Back, the browser would move the handle and leave the figure as it is
    const readout = make("span", { className: "explore-value" });
    // Leave room for the longest value, so that the slider keeps its length.
    readout.style.minWidth = `${Math.max(...values.map((text) => text.length))}ch`;
    const showValue = () => {
      readout.textContent = values[input.valueAsNumber];
      input.setAttribute("aria-valuetext", values[input.valueAsNumber]);
    };
    const show = () => {
      showValue();
      onchange();
    };
    input.addEventListener("input", show);
    showValue();
    const row = make("div", {}, make("label", { htmlFor: id }, label), input, readout);
    if (play) row.append(playButton(input, label, player, show));
    return { row, index: () => input.valueAsNumber };
  }

  /**
   * @param {Slider} slider
   * @param {() => void} onchange
   * @returns {Control}
   */
  function buttonsControl({ label, values, start }, onchange) {
    let chosen = start;
    const buttons = values.map((text) => make("button", { type: "button" }, text));
    const markChosen = () => {
      buttons.forEach((button, index) => button.setAttribute("aria-pressed", `${index === chosen}`));
    };
    buttons.forEach((button, index) =>
      button.addEventListener("click", () => {
        chosen = index;
        markChosen();
        onchange();
      }),
    );
    markChosen();
    const name = make("span", { className: "explore-label", id: newId() }, label);
    const row = make("div", {}, name, make("span", { className: "explore-choice" }, ...buttons));
    row.setAttribute("role", "group");
    row.setAttribute("aria-labelledby", name.id);
    return { row, index: () => chosen };
  }

  /**
   * Return a note that says when a figure's picture cannot be fetched. The last picture then stays, faded.
   * @param {HTMLImageElement} image
   * @param {() => void} retry
   */
  function failureNote(image, retry) {
    const note = make("div", { className: "explore-failure", role: "status" });
    const button = make("button", { type: "button", onclick: retry }, "Try again");
    let lastFetched = image.naturalWidth ? image.src : "";
    let isGoingBack = false;
    image.addEventListener("load", () => {
      if (!isGoingBack || image.src !== lastFetched) note.replaceChildren();
      isGoingBack = false;
      lastFetched = image.src;
    });
    image.addEventListener("error", () => {
      if (!note.hasChildNodes()) {
        note.append("The picture for this setting could not be fetched. Check your connection. ", button);
      }
      note.classList.toggle("explore-no-picture", lastFetched === "");
      isGoingBack = lastFetched !== "" && image.src !== lastFetched;
      if (isGoingBack) image.src = lastFetched;
    });
    addEventListener("online", () => note.hasChildNodes() && retry());
    return note;
  }

  /**
   * Add the controls to a figure, and show the right frame whenever one changes.
   * @param {Element} root holds the image of the first setting
   * @param {Figure} figure
   * @param {Draw} draw
   */
  function addControls(root, { alt, sliders, delay, onplay }, draw) {
    const image = /** @type {HTMLImageElement} */ (root.querySelector("img"));
    const caption = /** @type {Element} */ (root.querySelector(".explore-setting"));
    const currentPosition = () => controls.map((control) => control.index());
    /** @param {number[]} position */
    const describe = (position) => {
      const settings = sliders.map(({ label, values }, n) => `${label} = ${values[position[n]]}`);
      return `Shown for ${settings.join(", ")}.`;
    };
    let drawing = false;
    /** For each slider that is playing, the function that pauses it. @type {Set<() => void>} */
    const playing = new Set();
    /** @type {Player} */
    const player = {
      delay,
      isDrawing: () => drawing,
      onplay(isPlaying, pause) {
        if (isPlaying) playing.add(pause);
        else playing.delete(pause);
        onplay?.(isPlaying, pause);
      },
    };

    const show = async () => {
      if (drawing) return;
      const position = currentPosition();
      drawing = true;
      const address = await draw(position);
      drawing = false;
      if (!address) {
        for (const pause of playing) pause();
        return;
      }
      image.src = address;
      image.alt = `${alt} ${describe(position)}`;
      caption.textContent = describe(position);
      // If the reader has moved on meanwhile, go straight to the latest position.
      if (currentPosition().join() !== position.join()) show();
    };

    const controls = sliders.map((slider) => {
      if (slider.values.length <= MAX_BUTTONS && !slider.play) return buttonsControl(slider, show);
      return rangeControl(slider, player, show);
    });
    root.append(make("div", { className: "explore-controls" }, ...controls.map(({ row }) => row)));
    root.append(failureNote(image, show));
    root.classList.add("explore-active");
    caption.textContent = describe(currentPosition());
  }

  /** @type {HTMLImageElement[]} kept, so that the browser keeps them in memory */
  const fetchedFrames = [];

  /**
   * Fetch a figure's frames when it comes near the screen. A page opened as a file can load images, but not `fetch`.
   * @param {Element} root
   * @param {string[]} frames
   */
  function fetchWhenNear(root, frames) {
    const watcher = new IntersectionObserver(
      (changes) => {
        if (!changes.some((change) => change.isIntersecting)) return;
        watcher.disconnect();
        fetchedFrames.push(...frames.map((src) => make("img", { fetchPriority: "low", src })));
      },
      { rootMargin: FETCH_MARGIN },
    );
    watcher.observe(root);
  }

  /**
   * Return a frame's place in the list of all frames, in which the last slider changes fastest.
   * @param {Slider[]} sliders
   * @param {number[]} position
   */
  function frameIndex(sliders, position) {
    let index = 0;
    for (const [n, slider] of sliders.entries()) index = index * slider.values.length + position[n];
    return index;
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const root of document.querySelectorAll(".explore")) {
      /** @type {Figure & {frames: string[]}} */
      const figure = JSON.parse(`${root.querySelector("script")?.textContent}`);
      const { sliders, frames } = figure;
      addControls(root, figure, (position) => frames[frameIndex(sliders, position)]);
      addEventListener("load", () => fetchWhenNear(root, frames));
    }
  });

  // live/runner.js sends this when a reader's own run has called `explore`.
  document.addEventListener("explore", (event) => {
    const { detail, target } = /** @type {CustomEvent<Figure & {draw: Draw}>} */ (event);
    addControls(/** @type {Element} */ (target), detail, detail.draw);
  });
})();
