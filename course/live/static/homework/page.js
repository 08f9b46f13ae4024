// Fills the homework page with the exercises that its address names, from the templates of course/live/homework_page.py.
// It runs before the page is ready, so the site's other scripts find the exercises in place. Text from the address is
// only ever added as text.
(() => {
  "use strict";

  /** @typedef {import("./address.js").KnownSet & {template: HTMLTemplateElement}} SetSource */

  /** @type {import("./address.js").Address} */
  const { readChoice, dueInWords } = Reflect.get(window, "homeworkAddress");
  const MAX_TEXT_LENGTH = 200;
  const MAX_NAME_LENGTH = 40;
  const MAX_UNKNOWN_SHOWN = 5;
  const parameters = new URLSearchParams(location.search);
  const page = /** @type {HTMLElement} */ (document.querySelector(".homework"));

  /** @param {string} selector */
  const part = (selector) => /** @type {HTMLElement} */ (page.querySelector(selector));

  /**
   * @param {ParentNode} parent
   * @returns {HTMLElement[]}
   */
  const exercisesIn = (parent) => [.../** @type {NodeListOf<HTMLElement>} */ (parent.querySelectorAll(".homework-exercise"))];

  /**
   * @param {string} tag
   * @param {(Node | string)[]} children
   */
  function make(tag, ...children) {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  }

  /**
   * @param {string} href
   * @param {(Node | string)[]} words
   */
  const link = (href, ...words) => Object.assign(make("a", ...words), { href });

  /**
   * @param {SetSource} set
   * @param {string} words
   */
  const linkToSet = (set, words) => link(`${encodeURIComponent(set.name)}.html`, words);

  /**
   * @param {string} text
   * @param {number} length
   */
  const shorten = (text, length) => (text.length > length ? `${text.slice(0, length)}…` : text);

  /** @param {string} name */
  const textOfParameter = (name) => shorten(parameters.get(name)?.trim() ?? "", MAX_TEXT_LENGTH);

  /** @returns {SetSource[]} in the book's order */
  function takeTemplates() {
    const templates = /** @type {NodeListOf<HTMLTemplateElement>} */ (page.querySelectorAll("template[data-set]"));
    return [...templates].map((template) => {
      template.remove();
      const exercises = exercisesIn(template.content).map(({ dataset }) => `${dataset.number}`);
      return { number: `${template.dataset.set}`, name: `${template.dataset.name}`, exercises, template };
    });
  }

  function showTitleAndDate() {
    const [title, due] = ["title", "due"].map(textOfParameter);
    if (title) {
      part("h1").textContent = title;
      document.title = document.title.replace("Homework", () => title);
    }
    if (due) {
      part(".homework-due").append(make("strong", "Due: "), make("bdi", dueInWords(due)));
      part(".homework-due").hidden = false;
    }
  }

  /**
   * @param {{name: string, set?: import("./address.js").KnownSet}[]} unknown
   * @param {boolean} hasOthers whether the address also names something that exists
   */
  function explainUnknown(unknown, hasOthers) {
    const sentences = unknown.slice(0, MAX_UNKNOWN_SHOWN).map(({ name, set }) => {
      const range = set ? `: that set has ${set.exercises[0]} to ${set.exercises.at(-1)}.` : " on this site.";
      const kind = name.includes(".") ? "exercise" : "set of exercises";
      return make("p", `There is no ${kind} “`, make("bdi", shorten(name, MAX_NAME_LENGTH)), `”${range}`);
    });
    const more = unknown.length - sentences.length;
    if (more) sentences.push(make("p", `The list has more that this site does not have: ${more}.`));
    const advice = "Check that you have the whole link, or ask your instructor.";
    sentences.push(make("p", hasOthers ? `${advice} The rest of the homework is below.` : advice));
    part(".homework-problems").append(...sentences);
  }

  /**
   * Explain the page, and offer a field for the exercises. The title and the date go on with what is typed there.
   * @param {string} list
   */
  function showHelp(list) {
    for (const name of ["title", "due"].filter(textOfParameter)) {
      part("form").append(Object.assign(make("input"), { type: "hidden", name, value: parameters.get(name) }));
    }
    Object.assign(part("#homework-exercises"), { value: list });
    part(".homework-help").hidden = false;
  }

  /**
   * Return a set's introduction and its chosen exercises.
   * The code boxes of the others are kept in a template, since an answer may use a function from one of them.
   * @param {SetSource} set
   * @param {Set<string>} chosen
   */
  function chosenPartOf(set, chosen) {
    const section = /** @type {HTMLElement} */ (document.importNode(set.template.content, true).firstElementChild);
    const otherBoxes = section.appendChild(document.createElement("template"));
    const exercises = exercisesIn(section);
    const isChosen = (/** @type {HTMLElement} */ { dataset }) => chosen.has(`${dataset.number}`);
    const earlier = exercises.slice(0, exercises.findLastIndex(isChosen));
    if (section.dataset.type === "project" && !earlier.every(isChosen)) {
      const words = "This homework builds on earlier milestones that it does not show. It uses the code that you write for them on ";
      exercises[0].before(make("p", make("strong", words, linkToSet(set, "the project's own page"), ".")));
    }
    for (const exercise of exercises.filter((one) => !isChosen(one))) {
      otherBoxes.content.append(...exercise.querySelectorAll(".live-code"));
      exercise.remove();
    }
    return section;
  }

  /**
   * Return an exercise's row of the table. live/progress.js fills in its last cell.
   * @param {HTMLElement} exercise
   */
  function rowOf(exercise) {
    const { number = "", points = "", anchor } = exercise.dataset;
    const heading = [.../** @type {Element} */ (exercise.querySelector("h3")).childNodes].slice(0, -1); // without its "#"
    const title = link(`#${anchor}`, ...heading.map((node) => node.cloneNode(true)));
    // The heading of a milestone or a question does not say which set it is in.
    if (!title.textContent?.includes(number)) title.append(` (${number})`);
    const row = make("tr", Object.assign(make("th", title), { scope: "row" }), make("td", points), make("td"));
    row.dataset.number = number;
    return row;
  }

  /** @param {HTMLElement[]} sections */
  function showExercises(sections) {
    const summary = /** @type {HTMLTemplateElement} */ (part(".homework-summary"));
    summary.replaceWith(summary.content, ...sections);
    const exercises = exercisesIn(page);
    part(".homework-table tbody").append(...exercises.map(rowOf));
    part(".homework-total").append(`${exercises.reduce((total, { dataset }) => total + Number(dataset.points), 0)}`);
    part(".homework-end").hidden = false;
    for (const inner of page.querySelectorAll("a[data-target]")) {
      const target = `${inner.getAttribute("data-target")}`;
      if (!document.getElementById(target)) continue;
      inner.setAttribute("data-preview", `${inner.getAttribute("href")}`); // Previews are kept by the set's page.
      inner.setAttribute("href", `#${target}`);
    }
  }

  const sets = takeTemplates();
  const list = parameters.getAll("exercises").join(",");
  const { exercises, chosenSets, unknown } = readChoice(list, sets);
  const chosen = sets.filter((set) => chosenSets.has(set));
  showTitleAndDate();
  if (unknown.length) explainUnknown(unknown, chosen.length > 0);
  if (!chosen.length) showHelp(list);
  for (const lab of chosen.filter((set) => !set.exercises.length)) {
    part(".homework-help").before(make("p", "A lab is done on its own page: ", linkToSet(lab, `${lab.template.dataset.title}`), "."));
  }
  if (exercises.size) showExercises(chosen.filter((set) => set.exercises.length).map((set) => chosenPartOf(set, exercises)));
})();
