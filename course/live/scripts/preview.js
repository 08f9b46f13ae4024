// The preview that written-answer.js shows: the answer's words as plain text, and its TeX typeset.
// The marker sees the same, since course/reports/maths.py follows the same rules, with the same MathJax.
import { make } from "./dom.js";
import { mayShow, mayTypeset, splitFormulas } from "./formulas.js";

/** @type {Promise<any> | undefined} */
let loadedMathJax;

/** Return MathJax when it is ready. A page with no formula of its own has not loaded it. */
async function loadMathJax() {
  if (!document.querySelector('script[src*="mathjax/"]')) {
    const script = make("script", { src: new URL("../_static/mathjax/tex-chtml.js", import.meta.url).href });
    Reflect.set(window, "MathJax", { startup: { typeset: false } });
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = reject;
      document.head.append(script);
    });
  } else if (document.readyState !== "complete") {
    await new Promise((resolve) => addEventListener("load", resolve));
  }
  const mathJax = Reflect.get(window, "MathJax");
  await mathJax.startup.promise;
  return mathJax;
}

/**
 * Return a formula typeset, or as its source if it is unsafe or cannot be typeset.
 * @param {string} source the formula with its delimiters
 * @param {string} tex
 * @param {boolean} display
 */
async function typeset(source, tex, display = false) {
  const asSource = make("code", { dir: "ltr" }, source);
  if (!mayTypeset(tex)) return asSource;
  try {
    loadedMathJax ??= loadMathJax();
    const mathJax = await loadedMathJax;
    mathJax.texReset(); // Otherwise a label would be defined twice.
    const mathML = await mathJax.tex2mmlPromise(tex, { display });
    if (!mayShow(mathML)) return asSource;
    mathJax.texReset();
    const element = await mathJax.tex2chtmlPromise(tex, { display });
    const styles = mathJax.chtmlStylesheet(); // This adds the styles of any new characters.
    if (!styles.isConnected) document.head.append(styles);
    return make("span", { class: display ? "live-formula live-displayed" : "live-formula", dir: "ltr" }, element);
  } catch {
    return asSource;
  }
}

/**
 * Return the pieces of a text's preview, or none if the text has no maths.
 * @param {string} text
 * @returns {Promise<(Node | string)[]>}
 */
export async function preview(text) {
  const pieces = splitFormulas(text);
  if (!pieces.some(({ tex }) => tex)) return [];
  const shown = [];
  for (const { source, tex, display } of pieces) {
    shown.push(tex ? await typeset(source, tex, display) : source.replaceAll("\\$", "$"));
  }
  return shown;
}
