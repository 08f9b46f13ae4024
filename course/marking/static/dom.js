// Find the page's elements, with types that the type checker can follow.

/**
 * Return the first element that matches, and throw unless it is of the given kind.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return find(`#${id}`, HTMLElement);
}

/**
 * Return a copy of the contents of a template.
 * @param {string} id
 */
export function fromTemplate(id) {
  return document.importNode(find(`#${id}`, HTMLTemplateElement).content, true);
}

/** The controls that several modules read. */
export const controls = {
  question: find("#questions", HTMLSelectElement),
  student: find("#students", HTMLSelectElement),
  filter: find("#filter", HTMLSelectElement),
  asTyped: find("#as-typed", HTMLInputElement),
  hideNames: find("#hide-names", HTMLInputElement),
};

/**
 * Scroll a panel just far enough to show an element. Unlike `scrollIntoView`, this never scrolls
 * the page, which in a narrow window would hide the student's work.
 * @param {Element} panel
 * @param {Element} element
 */
export function scrollWithin(panel, element) {
  const [outer, inner] = [panel.getBoundingClientRect(), element.getBoundingClientRect()];
  if (inner.top < outer.top) panel.scrollTop -= Math.ceil(outer.top - inner.top);
  else if (inner.bottom > outer.bottom) panel.scrollTop += Math.ceil(inner.bottom - outer.bottom);
}
