// Summaries of a run. Each has a fixed size, so that a long run needs no more memory than a short one.

/** Counts in bins of equal width. A value outside the bins is counted only in the total. */
export class Histogram {
  total = 0;

  /**
   * @param {number} low
   * @param {number} high
   * @param {number} bins
   */
  constructor(low, high, bins) {
    this.low = low;
    this.binWidth = (high - low) / bins;
    this.counts = new Float64Array(bins);
  }

  /** @param {number} x */
  add(x) {
    const bin = Math.floor((x - this.low) / this.binWidth);
    if (bin >= 0 && bin < this.counts.length) this.counts[bin]++;
    this.total++;
  }

  /** Return the height of each bar, on the scale of a density. */
  densities() {
    return Array.from(this.counts, (count) => (count ? count / this.total / this.binWidth : 0));
  }
}

/**
 * The latest items of a run, in no particular order.
 * @template T
 */
export class Latest {
  /** @type {T[]} */
  items = [];
  #added = 0;

  /** @param {number} size */
  constructor(size) {
    this.size = size;
  }

  /** @param {T} item */
  add(item) {
    this.items[this.#added++ % this.size] = item;
  }
}

/**
 * Return an average, or undefined if there is nothing to average yet.
 * @param {number} sum
 * @param {number} count
 */
export function average(sum, count) {
  return count > 0 ? sum / count : undefined;
}

/**
 * Return the largest difference between a frequency and its exact probability, or undefined before the first draw.
 * @param {ArrayLike<number>} counts
 * @param {number} draws
 * @param {number[]} exact
 */
export function largestError(counts, draws, exact) {
  if (!draws) return undefined;
  return Math.max(...exact.map((probability, i) => Math.abs(counts[i] / draws - probability)));
}
