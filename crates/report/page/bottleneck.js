/** @import { Bar, Pair } from "./types" */

export const halfLength = (/** @type {Bar} */ bar) => (bar[1] - bar[0]) / 2;

const apart = (/** @type {Bar} */ p, /** @type {Bar} */ q) =>
  Math.max(Math.abs(p[0] - q[0]), p[1] === q[1] ? 0 : Math.abs(p[1] - q[1]));

/**
 * Gives the long sources partners, at the least cost from `radius` on. Each one takes the
 * alternating path whose costliest step is cheapest. Both lists have their longest bars first.
 * @param {Bar[]} sources
 * @param {Bar[]} targets
 * @param {number} radius
 */
function cover(sources, targets, radius) {
  const partners = new Int32Array(sources.length).fill(-1);
  const owners = new Int32Array(targets.length).fill(-1);
  const [costs, from] = [new Float64Array(targets.length), new Int32Array(targets.length)];
  for (let start = 0; start < sources.length && halfLength(sources[start]) > radius; start++) {
    // A path ends at a free target, or at a source that goes to the diagonal.
    let end = { cost: halfLength(sources[start]), source: start, target: -1 };
    let [source, reached] = [start, radius];
    const visited = new Uint8Array(targets.length);
    costs.fill(Infinity);
    while (end.cost > reached) {
      let nearest = -1;
      for (let target = 0; target < targets.length && end.cost > reached; target++) {
        if (visited[target]) continue;
        const cost = Math.max(reached, apart(sources[source], targets[target]));
        if (cost < costs[target]) [costs[target], from[target]] = [cost, source];
        if (owners[target] < 0 && cost < end.cost) end = { cost, source, target };
        if (nearest < 0 || costs[target] < costs[nearest]) nearest = target;
      }
      if (nearest < 0 || costs[nearest] >= end.cost) break;
      [visited[nearest], source, reached] = [1, owners[nearest], costs[nearest]];
      const cost = Math.max(reached, halfLength(sources[source]));
      if (cost < end.cost) end = { cost, source, target: -1 };
    }
    radius = end.cost;
    for (let { source, target } = end; ; source = from[target]) {
      if (target >= 0) owners[target] = source;
      [partners[source], target] = [target, partners[source]];
      if (target < 0) break;
    }
  }
  return { partners, radius };
}

/**
 * A matching of two diagrams that is optimal or costs at most `floor`, with its costliest pair first.
 * @param {Bar[][]} diagrams
 * @param {number} floor
 * @returns {Pair[]}
 */
export function matching(diagrams, floor) {
  const [a, b] = diagrams.map((bars) =>
    bars.filter((bar) => bar[1] < Infinity).sort((p, q) => halfLength(q) - halfLength(p)),
  );
  // The k-th longest bars differ by no more than the distance.
  const length = (/** @type {Bar | undefined} */ bar) => (bar ? halfLength(bar) : 0);
  const least = a.reduce((most, bar, k) => Math.max(most, Math.abs(length(bar) - length(b[k]))), floor);
  const { partners: forward, radius } = cover(a, b, least);
  const backward = cover(b, a, radius).partners;

  // Mendelsohn and Dulmage: a long bar that is left over claims its partner from the other cover.
  const used = new Set(forward);
  for (let start = 0; start < b.length; start++) {
    for (let left = used.has(start) ? -1 : start; left >= 0 && backward[left] >= 0; ) {
      const displaced = forward[backward[left]];
      forward[backward[left]] = left;
      used.add(left).delete(displaced);
      left = displaced;
    }
  }
  const [endlessA, endlessB] = diagrams.map((bars) =>
    bars.filter((bar) => bar[1] === Infinity).sort((p, q) => p[0] - q[0]),
  );
  const pair = (/** @type {Bar | undefined} */ p, /** @type {Bar | undefined} */ q) => ({
    bars: [p ?? null, q ?? null],
    cost: p && q ? apart(p, q) : length(p ?? q),
  });
  return [
    ...a.map((bar, k) => pair(bar, b[forward[k]])),
    ...b.filter((_, k) => !used.has(k)).map((bar) => pair(undefined, bar)),
    ...endlessA.map((bar, k) => pair(bar, endlessB[k])),
    ...endlessB.slice(endlessA.length).map((bar) => pair(undefined, bar)),
  ].sort((p, q) => q.cost - p.cost || 0);
}
