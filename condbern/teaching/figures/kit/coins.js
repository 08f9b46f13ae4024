// The two panels that the figures of the conditional Bernoulli law share. Coin i stands at x = i, counting from 1.
import { fixed } from "./text.js";

/** @import {Panel} from "./scene.js" */

const BARS = { start: 0.5, width: 1, fraction: 0.6 };

/**
 * Draw each coin's probability as a bar with a handle. The panel needs 24 pixels below it for the numbers.
 * @param {Panel} panel
 * @param {number[]} p which the handles change in place
 * @param {ArrayLike<number>} x the coins that are 1 get a filled bar
 */
export function drawCoins(panel, p, x = []) {
  panel.bars(p.map((height, i) => (x[i] ? height : 0)), BARS, "accepted fill");
  panel.bars(p, BARS, "neutral thin");
  panel.yAxis({ ticks: [0, 1] });
  p.forEach((value, i) => {
    panel.text(i + 1, 0, fixed(value).replace(/^0|\.00$/g, "") || "0", { dy: 16, style: "small" });
    panel.handle({
      name: `Probability of coin ${i + 1}`,
      at: [i + 1, value],
      axis: "y",
      style: "proposal",
      value,
      text: fixed(value),
      min: 0,
      max: 1,
      step: 0.01,
      set: (moved) => (p[i] = moved),
    });
  });
}

/**
 * Draw how often each coin has been 1, with its inclusion probability. The panel needs 20 pixels below it.
 * @param {Panel} panel
 * @param {{ones: number[], draws: number}} tally
 * @param {number[]} exact which is empty if there is no conditional law
 */
export function drawFrequencies(panel, { ones, draws }, exact) {
  panel.title("Frequency of 1 (bars), exact (dots)", 0);
  panel.bars(ones.map((count) => count / (draws || 1)), BARS, "accepted fill");
  panel.dots(exact.map((probability, i) => [i + 1, Math.min(probability, 1)]), "target", 4);
  panel.xAxis({ ticks: ones.map((_, i) => i + 1) });
  panel.yAxis({ ticks: [0, 1] });
}
