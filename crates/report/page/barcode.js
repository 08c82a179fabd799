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
 * Where a grade appears on a line, as the value of the parameter that grows more slowly.
 * @param {Line} line
 * @returns {(x: number, y: number) => number}
 */
export const weighted = ({ steep, slope, intercept }) =>
  steep ? (x, y) => Math.max(x, slope * y + intercept) : (x, y) => Math.max(y, slope * x + intercept);

/**
 * The same as the value of the second parameter. On an upright line, a grade to its right never appears.
 * @param {Line} line
 * @returns {(x: number, y: number) => number}
 */
export const bySecond = (line) =>
  line.steep ? (x, y) => (x <= line.intercept + line.slope * y ? y : (x - line.intercept) / line.slope) : weighted(line);

/**
 * A module's bars along a line, by the standard reduction.
 * @param {Module} module
 * @param {(x: number, y: number) => number} height
 * @returns {Bar[]}
 */
export function barcode({ tables, indices, sums }, height) {
  const heights = new Float64Array(indices[0].length).map((_, k) => height(tables[0][indices[0][k]], tables[1][indices[1][k]]));
  const count = heights.length - sums.length;
  const order = (/** @type {number} */ first, /** @type {number} */ length) =>
    Array.from({ length }, (_, k) => first + k).sort((p, q) => heights[p] - heights[q] || 0);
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
