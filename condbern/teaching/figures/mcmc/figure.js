// Chapter 6's figure: the coins with a proposed swap, the trace of the chain, and the frequencies of the coins.
import { drawCoins, drawFrequencies } from "../kit/coins.js";
import { average, largestError } from "../kit/tallies.js";
import { fixed, rounded, whole } from "../kit/text.js";
import { swapChain } from "./algorithm.js";
import { exactAnswers, MAX_STEPS } from "./exact.js";

/**
 * @import {Random} from "../kit/random.js"
 * @import {Panel} from "../kit/scene.js"
 * @import {Figure} from "../kit/types.js"
 * @import {Step} from "./algorithm.js"
 */

const LEFT = 30;
const STEPS_IN_TRACE = 120;
const EXTREME = 0.95;
const [LEAST, MOST, GIVEN] = ["least likely", "most likely", "my own"];

/**
 * @param {{p: number[], k: number, start: string | number[]}} values
 * @param {Random} random
 * @returns {Figure<Step>}
 */
export function makeFigure(values, random) {
  const { p } = values;
  const N = p.length;
  const given = typeof values.start === "string" ? undefined : values.start;
  let startName = given ? GIVEN : String(values.start);
  let run = newRun();

  /**
   * Return the state whose ones are on the coins with the largest odds, or the smallest.
   * @param {boolean} largest
   */
  function rankedState(largest) {
    const order = p.map((_, i) => i).sort((a, b) => (largest ? p[b] - p[a] : p[a] - p[b]));
    return p.map((_, i) => (order.indexOf(i) < values.k ? 1 : 0));
  }

  function newRun() {
    if (startName === GIVEN && given?.filter(Boolean).length !== values.k) startName = LEAST;
    const start = given && startName === GIVEN ? given : rankedState(startName === MOST);
    const w = p.map((value) => value / (1 - value));
    const sureCoin = p.findIndex((value) => value === 0 || value === 1);
    const exact = sureCoin < 0 ? exactAnswers(w, start) : undefined;
    // State t is at place t of the trace, counting round and round.
    return { start, w, sureCoin, exact, trace: [start], x: start, ones: p.map(() => 0), draws: 0, accepted: 0 };
  }

  /**
   * Draw an arrow above the bars, from the coin that would become 0 to the coin that would become 1.
   * @param {Panel} panel
   * @param {Step} event
   */
  function drawSwap(panel, { step, i, j }) {
    const style = ["target", "target", "accepted thick", "rejected dashed"][step - 1];
    const [from, to, top] = [panel.x.pixel(j + 1), panel.x.pixel(i + 1), panel.box.top - 20];
    const [start, end] = [j, i].map((coin) => panel.y.pixel(p[coin]) - 9);
    const { pixels } = panel.scene;
    pixels.line([[from, start], [from, top], [to, top], [to, end - 6]], style);
    pixels.polygon([[to - 5, end - 8], [to + 5, end - 8], [to, end]], `${style.split(" ")[0]} solid`);
  }

  /**
   * Draw a row for each coin, with a bar wherever the coin is 1.
   * @param {Panel} panel
   */
  function drawTrace(panel) {
    const stays = p.flatMap((_, coin) => {
      /** @type {number[][][]} */
      const bars = [];
      for (let t = panel.x.low; t <= run.draws; t++) {
        if (!run.trace[t % STEPS_IN_TRACE][coin]) continue;
        const last = bars.at(-1);
        if (last?.[1][0] === t) last[1][0]++;
        else bars.push([[t, coin + 1], [t + 1, coin + 1]]);
      }
      return bars;
    });
    panel.title("Trace: the steps at which each coin is 1", 0);
    panel.lines(p.map((_, coin) => [[panel.x.low, coin + 1], [Infinity, coin + 1]]), "neutral thin faint");
    panel.lines(stays, "accepted band");
    const ticks = [0, 1, 2].map((third) => panel.x.low + (third * STEPS_IN_TRACE) / 3);
    panel.xAxis({ ticks, format: whole });
    panel.yAxis({ ticks: p.map((_, coin) => coin + 1) });
  }

  return {
    title: "The swap chain",
    hint: "Drag the coins, and choose a start. Then press Step to follow the algorithm, or Run to speed it up.",
    steps: ["Choose a zero *i* and a one *j*.", "Draw *U* uniformly on (0, 1).", "If *U* ≤ *w*_{*i*}/*w*_{*j*}, accept the swap.", "Otherwise stay in the same state."],
    controls: [
      { kind: "slider", name: "ones *k*", min: 1, max: N - 1, step: 1, get: () => values.k, set: (k) => (values.k = k) },
      { kind: "button", name: "Extreme odds", press: () => rankedState(true).forEach((bit, i) => (p[i] = bit ? EXTREME : 1 - EXTREME)) },
      {
        kind: "choice",
        name: "Start",
        options: given ? [LEAST, MOST, GIVEN] : [LEAST, MOST],
        get: () => startName,
        set(name) {
          startName = name;
          if (given && name === GIVEN) values.k = given.filter(Boolean).length;
        },
      },
    ],
    headStart: 3 * 80,
    topSpeed: 20_000,

    restart() {
      run = newRun();
      return swapChain(run.w, run.start, random);
    },

    obstacle() {
      const coin = run.sureCoin;
      if (coin < 0) return "";
      const odds = p[coin] ? "infinite" : "0";
      return `Coin ${coin + 1} is always ${p[coin]}, so its odds are ${odds}. The swap chain needs every probability to lie strictly between 0 and 1. Move that coin.`;
    },

    record({ step, x }) {
      if (step < 3) return;
      if (step === 3) run.accepted++;
      run.x = x;
      run.draws++;
      run.trace[run.draws % STEPS_IN_TRACE] = x;
      x.forEach((bit, i) => (run.ones[i] += bit));
    },

    describe({ step, x, i, j, u }) {
      const ratio = `*w*_{${i + 1}}/*w*_{${j + 1}}`;
      const size = rounded(run.w[i] / run.w[j]);
      if (step === 1) return `We propose to move the one from coin ${j + 1} to coin ${i + 1}. The ratio is ${ratio} = ${rounded(run.w[i])}/${rounded(run.w[j])} = ${size}.`;
      if (step === 2) return `We draw *U* = ${fixed(u, 3)}, to compare with ${ratio} = ${size}.`;
      if (step === 3) return `${fixed(u, 3)} ≤ ${size}, so we accept the swap. The new state is ${x.join("")}.`;
      return `${fixed(u, 3)} > ${size}, so we reject the swap. The state ${x.join("")} is counted once more.`;
    },

    draw(scene, event) {
      /** @type {(top: number, height: number, x: number[], y: number[]) => Panel} */
      const row = (top, height, x, y) => scene.panel({ left: LEFT, top, width: scene.width - LEFT - 2, height }, { x, y });
      scene.pixels.text(0, 8, "Each coin's *p*_{*i*}. Filled coins are 1.", { anchor: "start", style: "bold" });
      const coins = row(42, 60, [0.5, N + 0.5], [0, 1]);
      drawCoins(coins, p, run.x);
      if (event) drawSwap(coins, event);
      const first = Math.max(run.draws + 1 - STEPS_IN_TRACE, 0);
      drawTrace(row(152, 100, [first, first + STEPS_IN_TRACE], [N + 0.6, 0.5]));
      drawFrequencies(row(300, 52, [0.5, N + 0.5], [0, 1]), run, run.exact?.inclusion ?? []);
      scene.height = 374;
    },

    readings() {
      const { draws, accepted, exact } = run;
      const steps = exact?.stepsToConverge === Infinity ? `> ${whole(MAX_STEPS)}` : exact && whole(exact.stepsToConverge);
      return [
        ["steps *t*", whole(draws), ""],
        ["fraction accepted", rounded(average(accepted, draws)), rounded(exact?.acceptance)],
        ["largest error", rounded(largestError(run.ones, run.draws, exact?.inclusion ?? []), 2), ""],
        ["steps to converge (to 0.01)", "", steps ?? "–"],
      ];
    },
  };
}
