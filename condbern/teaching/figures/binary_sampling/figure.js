// Chapter 8's figure: the sum tree above its weights, the tournament or a walk, and the frequencies of the outcomes.
import { average, largestError } from "../kit/tallies.js";
import { fixed, rounded, whole } from "../kit/text.js";
import { binarySampling, sumTree } from "./algorithm.js";

/**
 * @import {Random} from "../kit/random.js"
 * @import {Panel} from "../kit/scene.js"
 * @import {Figure} from "../kit/types.js"
 * @import {Step} from "./algorithm.js"
 */

const LEFT = 30;
const BACKWARD_STEPS = ["Backward: each leaf is a champion.", "At each node, add the two weights. The right child wins if *U* < *ρ*.", "Return the champion of the root."];
const FORWARD_STEPS = ["Forward: start at the root.", "At each level, draw a new *U*. Move to the right child if *U* < *ρ*.", "Return the outcome at the leaf."];

/**
 * Return the place of a node in its level, counting from the left. That is j with its binary digits reversed.
 * @type {(level: number, j: number) => number}
 */
const placeOf = (level, j) => (level ? (j % 2) * 2 ** (level - 1) + placeOf(level - 1, j >> 1) : 0);

/** @type {(weight: number) => string} */
const weightText = (weight) => String(Number(weight.toPrecision(3))).replace(/^0\./, ".");

/**
 * @param {{weights: number[]}} values
 * @param {Random} random
 * @returns {Figure<Step>}
 */
export function makeFigure({ weights }, random) {
  const maxWeight = [1, 10, 100].find((limit) => Math.max(...weights) <= limit) ?? 100;
  const D = Math.ceil(Math.log2(weights.length));
  let run = newRun();

  function newRun() {
    const tree = sumTree(weights);
    const exact = tree[D].map((weight) => weight / (tree[0][0] || 1));
    return { tree, exact, counts: exact.map(() => 0), draws: 0, isBackward: true, latest: /** @type {Step | undefined} */ (undefined) };
  }

  /** @type {(level: number, j: number) => number[]} */
  const pointOf = (level, j) => [((placeOf(level, j) + 0.5) * 2 ** D) / 2 ** level, level];

  /**
   * Return the line from a node up to one of its ancestors.
   * @type {(level: number, j: number, top: number) => number[][]}
   */
  const lineUp = (level, j, top) => Array.from({ length: level - top + 1 }, (_, up) => pointOf(level - up, j % 2 ** (level - up)));

  /**
   * Return the thick lines of a step: the way that each undefeated champion has come, or the walk so far.
   * @param {Step} event
   */
  function thickLines({ step, champions, level, j, goesRight }) {
    if (!champions.length) return [step === 2 ? lineUp(level + 1, j + (goesRight ? 2 ** level : 0), 0) : lineUp(level, j, 0)];
    return champions.flatMap((row, top) =>
      row.flatMap((champion, node) => (top > 0 && node % 2 ** (top - 1) in champions[top - 1] ? [] : [lineUp(D, champion, top)])),
    );
  }

  /**
   * @param {Panel} panel
   * @param {Step} [event]
   */
  function drawTree(panel, event) {
    const { pixels } = panel.scene;
    const edges = run.tree.slice(1).flatMap((nodes, above) => nodes.map((_, j) => lineUp(above + 1, j, above)));
    panel.lines(edges, "neutral thin");
    if (event) panel.lines(thickLines(event), "accepted thick");
    const halfWidth = Math.min(panel.box.width / 2 ** (D + 1) - 2, 19);
    run.tree.forEach((nodes, level) =>
      nodes.forEach((weight, j) => {
        const [x, y] = pointOf(level, j);
        const [across, down] = [panel.x.pixel(x), panel.y.pixel(y)];
        const champion = event?.champions[level]?.[j];
        const isKnown = !event?.champions.length || champion !== undefined;
        const isCurrent = event?.level === level && event.j === j && (event.step > 1 || level === 0);
        for (const style of [isCurrent ? "mark solid" : "paper solid", isCurrent ? "target" : "neutral thin"]) {
          pixels.rectangle(across - halfWidth, down - 10, across + halfWidth, down + 10, style);
        }
        pixels.text(across, down, isKnown ? weightText(weight) : "?", { style: "small" });
        if (champion !== undefined && level < D) pixels.text(across, down - 19, `no. ${champion}`, { style: "small bold halo" });
      }),
    );
  }

  /** @type {(heights: number[]) => number[]} in the order of the leaves */
  const asLeaves = (heights) => run.exact.map((_, place) => heights[placeOf(D, place)] ?? 0);
  const BARS = { start: 0, width: 1, fraction: 0.6 };

  /** @param {Panel} panel */
  function drawWeights(panel) {
    panel.bars(asLeaves(weights), BARS, "neutral thin");
    panel.yAxis({ ticks: [0, maxWeight] });
    run.exact.forEach((_, i) => panel.text(pointOf(D, i)[0], 0, `no. ${i}`, { dy: 16, style: "small muted" }));
    // The handles are in the order of the leaves, so that Tab goes from left to right.
    for (const i of run.exact.map((_, place) => placeOf(D, place)).filter((outcome) => outcome < weights.length)) {
      panel.handle({
        name: `Weight of outcome ${i}`,
        at: [pointOf(D, i)[0], weights[i]],
        axis: "y",
        style: "proposal",
        value: weights[i],
        text: `${weights[i]}`,
        min: 0,
        max: maxWeight,
        step: maxWeight / 10,
        set: (value) => (weights[i] = value),
      });
    }
  }

  /** @param {Panel} panel */
  function drawFrequencies(panel) {
    const { counts, draws, exact } = run;
    panel.title("Frequency (bars), exact (dots)", 0);
    panel.bars(asLeaves(counts.map((count) => count / (draws || 1))), BARS, "accepted fill");
    if (run.tree[0][0] > 0) panel.dots(exact.map((probability, i) => [pointOf(D, i)[0], probability]), "target", 4);
    panel.xAxis({ ticks: exact.map((_, place) => place + 0.5), format: (x) => `${placeOf(D, x - 0.5)}` });
    panel.yAxis({ ticks: panel.y.ticks(16) });
  }

  return {
    title: "Binary sampling",
    hint: "Drag the weights under the leaves. After Reset, Step builds the tree backward, and then walks down it.",
    get steps() {
      return run.isBackward ? BACKWARD_STEPS : FORWARD_STEPS;
    },
    headStart: 2 ** D + 1 + 39 * (D + 2),

    restart() {
      run = newRun();
      return binarySampling(run.tree, random);
    },

    obstacle: () => (run.tree[0][0] > 0 ? "" : "All the weights are 0, so they give no law, and there is nothing to draw. Raise a weight."),

    record(event) {
      run.isBackward = event.champions.length > 0;
      if (event.step < 3) return;
      run.latest = event;
      run.draws++;
      run.counts[event.j]++;
    },

    describe({ step, champions, level, j, u, goesRight }) {
      const { tree, isBackward } = run;
      if (step === 1) return isBackward ? "Each outcome starts as the champion of its own leaf. No sum is known yet." : `A new walk starts at the root, whose weight is ${weightText(tree[0][0])}.`;
      if (step === 3) return isBackward ? `Outcome ${j} has won, so it is the first draw. The tree is complete, and forward walks can now use it.` : `The walk ends at outcome ${j}. This is draw number ${whole(run.draws)}.`;
      const [weight, right] = [tree[level][j], tree[level + 1][j + 2 ** level]];
      if (weight === 0) return "Both children have the weight 0. The left champion goes on, but it can never win against a positive weight.";
      const test = `*ρ* = ${weightText(right)}/${weightText(weight)} = ${fixed(right / weight)}, and *U* = ${fixed(u)}`;
      if (!isBackward) return `At level ${level}, ${test}. So we move ${goesRight ? `right, and add ${2 ** level} to *j*` : "left, and *j* stays as it is"}.`;
      const [first, second] = [j, j + 2 ** level].map((child) => champions[level + 1][child]);
      return `Outcome ${first} plays ${second}. Here ${test}, so ${champions[level][j]} wins, and takes the weight ${weightText(weight)}.`;
    },

    draw(scene, event) {
      /** @type {(top: number, height: number, y: number[]) => Panel} */
      const row = (top, height, y) => scene.panel({ left: LEFT, top, width: scene.width - LEFT, height }, { x: [0, 2 ** D], y });
      scene.pixels.text(0, 8, "Sum tree", { anchor: "start", style: "bold" });
      drawTree(row(28, 138, [D, 0]), event ?? run.latest);
      drawWeights(row(190, 60, [0, maxWeight]));
      drawFrequencies(row(302, 56, [0, Math.min(1.35 * Math.max(...run.exact), 1) || 1]));
      scene.height = 380;
    },

    readings() {
      const { draws, counts, exact, tree } = run;
      const top = exact.indexOf(Math.max(...exact));
      return [
        ["draws", whole(draws), ""],
        [`frequency of no. ${top}`, rounded(average(counts[top], draws)), rounded(tree[0][0] > 0 ? exact[top] : undefined)],
        ["largest error", rounded(largestError(counts, draws, exact), 2), ""],
        ["choices in a walk, *D*", "", `${D}`],
      ];
    },
  };
}
