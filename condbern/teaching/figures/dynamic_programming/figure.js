// Chapter 5's figure: the coins, their table, a walk through it, and the frequencies of the coins.
import { drawCoins, drawFrequencies } from "../kit/coins.js";
import { clamp } from "../kit/scene.js";
import { average, largestError } from "../kit/tallies.js";
import { counted, fixed, rounded, whole } from "../kit/text.js";
import { inclusionProbabilities, table, tableSampler } from "./algorithm.js";

/**
 * @import {Random} from "../kit/random.js"
 * @import {Panel} from "../kit/scene.js"
 * @import {Figure, SliderControl} from "../kit/types.js"
 * @import {Step} from "./algorithm.js"
 */

const LEFT = 30;
const TABLE_HEIGHT = 120;
const ROOM_FOR_THREE_DECIMALS = 36; // pixels

/**
 * @param {{p: number[], k: number}} values
 * @param {Random} random
 * @returns {Figure<Step>}
 */
export function makeFigure(values, random) {
  const { p } = values;
  const N = p.length;
  /** The cell that the reader points at. It is shown in place of the walk until the next step. */
  const pointed = { r: Math.max(values.k - 1, 0), i: 1, isShown: true };
  let run = newRun();

  function newRun() {
    const Q = table(p, values.k);
    const isPossible = Q[values.k][0] > 0;
    const exact = isPossible ? inclusionProbabilities(p, values.k) : [];
    return { Q, isPossible, exact, ones: p.map(() => 0), draws: 0, latestDraw: /** @type {Step | undefined} */ (undefined) };
  }

  /** @type {(r: number, i: number) => void} */
  const pointAt = (r, i) => void Object.assign(pointed, { r: clamp(r, 0, values.k), i: clamp(i, 0, N), isShown: true });

  /** @type {(r: number, i: number) => string} */
  const recursionText = (r, i) => {
    const { Q } = run;
    const name = `*Q*(${r}, ${i + 1})`;
    if (i === N) return `${name} = ${Q[r][i]}, since no coins are left`;
    const second = r > 0 ? ` + ${fixed(p[i])} × ${fixed(Q[r - 1][i + 1], 3)}` : "";
    return `${name} = ${fixed(1 - p[i])} × ${fixed(Q[r][i + 1], 3)}${second}`;
  };

  /** @type {(panel: Panel, r: number, i: number, style: string) => void} */
  const markCell = (panel, r, i, style) => panel.rectangle(i + 0.53, r - 0.46, i + 1.47, r + 0.46, style);

  /**
   * Mark a cell, and the one or two cells of the next column from which it is computed.
   * @type {(panel: Panel, r: number, i: number) => void}
   */
  const markParents = (panel, r, i) => {
    for (const parent of i < N ? [r, r - 1] : []) {
      if (parent >= 0) markCell(panel, parent, i + 1, "proposal dotted");
    }
    markCell(panel, r, i, "target");
  };

  /**
   * @param {Panel} panel
   * @param {Step} [event]
   */
  function drawTable(panel, event) {
    // In a fast run there is no single step to show, but the latest walk changes with every frame.
    const step = pointed.isShown ? undefined : (event ?? run.latestDraw);
    const firstFilled = step?.step === 1 ? step.i : 0;
    if (step && step.step > 1) {
      let r = values.k;
      for (const [i, bit] of [...step.x, 0].entries()) {
        markCell(panel, r, i, "accepted pale");
        r -= bit;
      }
      markCell(panel, step.r, step.i, "accepted");
      step.x.forEach((bit, i) => panel.text(i + 1, -1, `${bit}`, { dy: 12, style: "bold" }));
      panel.text(0, -1, "*x*", { anchor: "end", dx: -7, dy: 12 });
    } else {
      const { r, i } = step ?? pointed;
      markParents(panel, r, i);
      panel.scene.pixels.text(panel.scene.width / 2, panel.box.top + TABLE_HEIGHT + 12, recursionText(r, i));
    }

    const decimals = panel.box.width / (N + 1) < ROOM_FOR_THREE_DECIMALS ? 2 : 3;
    run.Q.forEach((row, r) =>
      row.forEach((entry, i) => {
        const text = Number.isInteger(entry) ? `${entry}` : fixed(entry, decimals).replace(/^0/, "");
        if (i >= firstFilled) panel.text(i + 1, r, text, { style: entry ? "small" : "small muted" });
      }),
    );
    panel.scene.pixels.text(0, panel.box.top - 26, "The table *Q*(*r*, *i*), with *r* upwards", { anchor: "start", style: "bold" });
    for (let i = 0; i <= N; i++) panel.text(i + 1, Infinity, `${i + 1}`, { dy: -9, style: "small muted" });
    panel.text(0, Infinity, "*i*", { anchor: "end", dx: -7, dy: -9, style: "muted" });
    panel.yAxis({ ticks: run.Q.map((_, r) => r) });
    panel.surface({ point: (x, y) => pointAt(Math.round(y), Math.round(x) - 1) });
  }

  /** @type {SliderControl} For a keyboard. It visits the cells in the order in which they are filled. */
  const cellSlider = {
    kind: "slider",
    name: "cell (*r*, *i*)",
    keepsDraws: true,
    min: 0,
    get max() {
      return (values.k + 1) * (N + 1) - 1;
    },
    step: 1,
    get: () => (N - pointed.i) * (values.k + 1) + pointed.r,
    set: (place) => pointAt(place % (values.k + 1), N - Math.floor(place / (values.k + 1))),
    text: () => (pointed.isShown ? `(${pointed.r}, ${pointed.i + 1})` : "none"),
  };

  return {
    title: "The table sampler",
    hint: "Drag the coins, and point at a cell to see where it comes from. Then press Step or Run.",
    steps: ["Fill in the table, from right to left.", "For each coin, set *x*_{*i*} = 1 if *U*_{*i*} < *ρ*(*r*, *i*), and then reduce *r*.", "Return *x*."],
    controls: [{ kind: "slider", name: "ones *k*", min: 0, max: N, step: 1, get: () => values.k, set: (k) => (values.k = k) }, cellSlider],
    headStart: 41 * (N + 1),

    restart() {
      run = newRun();
      pointAt(pointed.r, pointed.i);
      return tableSampler([...p], values.k, random);
    },

    obstacle() {
      if (run.isPossible) return "";
      const [sure, possible] = [p.filter((value) => value === 1).length, p.filter((value) => value > 0).length];
      return `These coins give at least ${sure} and at most ${counted(possible, "one")}, so the sum cannot be *k* = ${values.k}. Change *k*, or move a coin away from 0 or 1.`;
    },

    record(event) {
      pointed.isShown = false;
      if (event.step < 3) return;
      run.latestDraw = event;
      run.draws++;
      event.x.forEach((bit, i) => (run.ones[i] += bit));
    },

    describe({ step, i, r, x, rho, u }) {
      if (step === 3) return `No coins are left, and no ones are left to place. Draw number ${whole(run.draws)} is *x* = ${x.join("")}.`;
      if (step === 1 && i === N) return `We begin with column ${i + 1}. No coins are left there, so the sum is certainly 0.`;
      if (step === 1) return `Column ${i + 1} comes from column ${i + 2}, with the weights ${fixed(1 - p[i])} (coin ${i + 1} is 0) and ${fixed(p[i])} (it is 1).`;
      const result = `*x*_{${i + 1}} = ${x[i]}`;
      if (r === 0) return `All the ones are placed, so *ρ* = 0, and ${result}.`;
      const fraction = `${fixed(p[i])} × ${fixed(run.Q[r - 1][i + 1], 3)} / ${fixed(run.Q[r][i], 3)}`;
      return `*ρ*(${r}, ${i + 1}) = ${fraction} = ${fixed(rho)}. We draw *U* = ${fixed(u)}, so ${result}${x[i] ? ", and we move down a row" : ""}.`;
    },

    draw(scene, event) {
      /** @type {(top: number, height: number, y: number[]) => Panel} */
      const row = (top, height, y) => scene.panel({ left: LEFT, top, width: scene.width - LEFT, height }, { x: [0.5, N + 1.5], y });
      const coins = row(26, 60, [0, 1]);
      scene.pixels.text(0, 8, "Each coin's probability *p*_{*i*}", { anchor: "start", style: "bold" });
      drawCoins(coins, p, event?.x);
      drawTable(row(150, TABLE_HEIGHT, [-0.5, values.k + 0.5]), event);
      drawFrequencies(row(320, 50, [0, 1]), run, run.exact);
      scene.height = 392;
    },

    readings() {
      const { draws, ones, exact, Q } = run;
      const coin = Math.min(pointed.i, N - 1);
      return [
        ["draws", whole(draws), ""],
        [`coin ${coin + 1} is 1`, rounded(average(ones[coin], draws)), rounded(exact[coin])],
        ["largest error", rounded(largestError(run.ones, run.draws, exact), 2), ""],
        ["P(*S* = *k*)", "", rounded(Q[values.k][0])],
      ];
    },
  };
}
