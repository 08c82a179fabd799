/** @import { Bar, Line, Module } from "./types" */

/**
 * The sum over Z/2 of two increasing lists.
 * @param {number[]} a
 * @param {number[]} b
 */
function added(a, b) {
  const sum = [];
  let [i, j] = [0, 0];
  while (i < a.length || j < b.length) {
    if (j === b.length || a[i] < b[j]) sum.push(a[i++]);
    else if (i === a.length || b[j] < a[i]) sum.push(b[j++]);
    else [i, j] = [i + 1, j + 1];
  }
  return sum;
}

/**
 * A module's bars along a line, by the standard reduction.
 * @param {Module} module
 * @param {Line} line
 * @returns {Bar[]}
 */
export function barcode({ tables, indices, sums }, { steep, slope, intercept }) {
  const [fast, slow] = steep ? [1, 0] : [0, 1];
  const heights = new Float64Array(indices[0].length).map((_, k) =>
    Math.max(tables[slow][indices[slow][k]], slope * tables[fast][indices[fast][k]] + intercept),
  );
  const count = heights.length - sums.length;
  const order = (/** @type {number} */ first, /** @type {number} */ length) =>
    Array.from({ length }, (_, k) => first + k).sort((p, q) => heights[p] - heights[q]);
  const generators = order(0, count);
  const ranks = new Int32Array(count);
  generators.forEach((generator, rank) => (ranks[generator] = rank));

  /** @type {(number[] | undefined)[]} */
  const reduced = new Array(count);
  const deaths = new Float64Array(count).fill(Infinity);
  for (const relation of order(count, sums.length)) {
    let column = sums[relation - count].map((row) => ranks[row]).sort((p, q) => p - q);
    for (let other; column.length && (other = reduced[column[column.length - 1]]); ) {
      // As in union-find, a column of two rows skips a row that has been paired since.
      const next = other.length === 2 && reduced[other[0]];
      if (next && next.length === 2) other[0] = next[0];
      column = added(column, other);
    }
    if (column.length) {
      reduced[column[column.length - 1]] = column;
      deaths[column[column.length - 1]] = heights[relation];
    }
  }
  const bars = generators.map((generator, rank) => /** @type {Bar} */ ([heights[generator], deaths[rank]]));
  return bars.filter(([birth, death]) => birth < death);
}
