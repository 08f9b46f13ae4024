// Draws one formula. maths.py runs this with no browser, after MathJax and live/scripts/formulas.js.
import { mayShow, mayTypeset } from "../live/scripts/formulas.js";

/**
 * Return a formula as SVG and as MathML, or null if it should be shown as it was typed.
 * @param {string} tex
 * @param {boolean} display
 */
export function typeset(tex, display) {
  if (!mayTypeset(tex)) return null;
  const mathJax = Reflect.get(globalThis, "MathJax");
  const { adaptor, input, toMML } = mathJax.startup;
  let mathML = "";
  // Parsing takes most of the time, so both forms come from one pass.
  const keepMathML = (/** @type {any} */ { data }) => void (mathML = toMML(data.root));
  input[0].postFilters.add(keepMathML, Infinity);
  try {
    mathJax.texReset(); // Otherwise a label would be defined twice.
    const svg = adaptor.innerHTML(mathJax.tex2svg(tex, { display }));
    return mathML && mayShow(mathML) ? { svg, mathML } : null;
  } catch {
    return null;
  } finally {
    input[0].postFilters.remove(keepMathML);
  }
}
