/** @import { Bar, Data, Pair, Point, Scene, View } from "./types" */
import { Chart, brief } from "./chart.js";

/** From Okabe and Ito's palette, which colour-blind readers can tell apart. */
const COLOURS = [0x0072b2, 0xd55e00];
const VIRIDIS = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725];

/** The colours of each Hilbert function, which stay while the line moves. */
const PAINTED = new Map();

const css = (/** @type {number} */ colour) => `#${colour.toString(16).padStart(6, "0")}`;

/**
 * The colour at a share of the way through these.
 * @param {number[]} stops
 * @param {number} share
 */
function blend(stops, share) {
  const at = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const [from, to] = [stops[Math.floor(at)], stops[Math.ceil(at)]];
  const byte = (/** @type {number} */ shift) =>
    Math.round(((from >> shift) & 255) * (1 - (at % 1)) + ((to >> shift) & 255) * (at % 1)) << shift;
  return byte(16) | byte(8) | byte(0);
}

/**
 * @param {number[]} values row after row from the bottom
 * @param {number} side
 */
const fromTop = (values, side) =>
  values.map((_, k) => values[(side - 1 - Math.floor(k / side)) * side + (k % side)]);

/**
 * A Hilbert function, in shades that deepen with the logarithm.
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {number} input
 * @param {string[]} labels
 */
export function drawModule(canvas, { window, side, counts }, input, labels) {
  const chart = new Chart(canvas, window, { bar: true });
  const largest = Math.max(...counts.map((ofInput) => ofInput.reduce((p, q) => Math.max(p, q), 2)));
  const shade = (/** @type {number} */ share) => blend([0xffffff, COLOURS[input]], 0.18 + 0.82 * share);
  const colour = (/** @type {number} */ count) =>
    count ? shade(Math.log(count) / Math.log(largest)) : 0xffffff;
  if (!PAINTED.has(counts[input])) PAINTED.set(counts[input], fromTop(counts[input], side).map(colour));
  chart.image(PAINTED.get(counts[input]), side);
  chart.colourBar(shade, (share) => (share === 0.5 && largest < 16 ? "" : String(Math.round(largest ** share))));
  chart.axes(labels);
  return chart;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Data} data
 * @param {number} axis the parameter whose values the bars are in
 * @param {Point} range
 * @param {Pair[]} pairs
 * @param {(Bar | null)[]} decisive
 * @returns {Bar[]} the bars that are drawn
 */
export function drawDiagrams(canvas, { labels, names }, axis, range, pairs, decisive) {
  // Any pair that costs nearly the most may be the one that counts.
  const costly = pairs.filter(({ cost }) => cost > 0 && cost >= 0.9 * pairs[0].cost).slice(0, 100);
  const ends = [...decisive, ...costly.flatMap((pair) => pair.bars)].flat().filter((end) => end !== null).filter(Number.isFinite);
  const [low, high] = [Math.min(range[0], ...ends), Math.max(range[1], ...ends)];
  const [never, top] = [high + 0.05 * (high - low), high + 0.2 * (high - low)];
  const chart = new Chart(canvas, [[low, top], [low, top]]);
  const isInView = (/** @type {Bar | null} */ bar) =>
    bar !== null && low <= bar[0] && (bar[1] === Infinity ? bar[0] : bar[1]) <= high;
  const at = (/** @type {Bar} */ bar) => [bar[0], Math.min(bar[1], never)];
  const joined = (/** @type {(Bar | null)[]} */ [p, q]) => {
    const bar = /** @type {Bar} */ (p ?? q);
    const middle = (bar[0] + bar[1]) / 2;
    return [at(bar), at(p && q ? q : middle < Infinity ? [middle, middle] : bar)];
  };
  chart.segments([[low, low], [top, top], [low, never], [never, never]], "#999");
  chart.write("never dies", chart.pixel([(low + high) / 2, never + 0.7 * (top - never)]));
  const matched = pairs.filter(({ bars }) => bars.every(isInView));
  chart.segments(matched.flatMap(({ bars }) => joined(bars)), "#777");
  const [[, right], [bottom]] = chart.box;
  names.forEach((name, input) => {
    const bars = /** @type {Bar[]} */ (pairs.map((pair) => pair.bars[input]).filter(isInView));
    const key = [low + 0.95 * (top - low), low + (0.14 - 0.08 * input) * (top - low)];
    chart.marks([...bars.map(at), key], input ? "square" : "disc", css(COLOURS[input]), 3.5 - 1.5 * input);
    const short = name.length > 24 ? `…${name.slice(-23)}` : name;
    chart.write(short, [right - 22, Math.min(chart.pixel(key)[1], bottom)], "right");
  });
  const ringed = decisive.filter((bar) => bar !== null);
  if (ringed.length) chart.segments(joined(decisive), "#000", 2);
  chart.marks(ringed.map(at), "ring", "#000", 8);
  chart.axes([`birth (${labels[axis]})`, `death (${labels[axis]})`]);
  return /** @type {Bar[]} */ (pairs.flatMap((pair) => pair.bars).filter(isInView));
}

/** The bars that a barcode shows. */
const MOST_BARS = 40;

/**
 * The longest bars, from the top down.
 * @param {HTMLCanvasElement} canvas
 * @param {string} label
 * @param {Point} range
 * @param {Bar[]} bars longest first
 * @param {Bar | undefined} picked
 */
export function drawBarcode(canvas, label, range, bars, picked) {
  const longest = bars.slice(0, MOST_BARS);
  const chart = new Chart(canvas, [range, [Math.max(longest.length, 8) + 1, 0]]);
  longest.forEach((bar, k) => {
    const ends = bar.map((end) => [Math.min(end, range[1]), k + 1]);
    chart.segments(ends, bar === picked ? "#000" : css(COLOURS[0]), bar === picked ? 5 : 3);
  });
  chart.axes([label, `the ${longest.length} longest of ${bars.length}`]);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Data} data
 * @param {{ side: number, values: number[] }} heat
 */
export function drawHeat(canvas, { origin, extent, factors, distance, rounding }, { side, values }) {
  const chart = new Chart(canvas, [[-1, 1], [-1, 1]], { bar: true });
  const most = (!rounding && values.reduce((p, q) => Math.max(p, q), distance ?? 0)) || 1;
  chart.image(fromTop(values, side).map((value) => blend(VIRIDIS, rounding ? 0 : value / most)), side);
  chart.colourBar((share) => blend(VIRIDIS, share), (share) => brief(share * most));
  const digits = (/** @type {number} */ k) =>
    3 + Math.min(9, Math.max(0, Math.ceil(Math.log10(Math.abs(origin[k] * factors[k]) / extent[k])) || 0));
  const entry = (/** @type {number} */ up, k = Number(up > 0)) =>
    up ? brief(origin[k] + (up * up * extent[k]) / factors[k], digits(k)) : "corner";
  const scaled = factors[0] === factors[1] ? "" : ", after scaling";
  chart.axes(
    [`slope of the line${scaled}`, "where the line starts"],
    [
      ["0", "0.5", "1", "2", "∞"].map((text, k) => [k / 2 - 1, text]),
      [-1, -0.5, 0, 0.5, 1].map((up) => [up, entry(up)]),
    ],
  );
  return chart;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Scene} scene
 * @param {number} input
 */
export function drawScene(canvas, scene, input) {
  const [xs, ys] = scene.window;
  const chart = new Chart(canvas, [xs, scene.raster ? [ys[1], ys[0]] : ys], { keepsShape: true });
  const placed = (/** @type {(Point | null)[]} */ shares) =>
    shares.filter((share) => share !== null).map(([x, y]) => [xs[0] + x * (xs[1] - xs[0]), ys[0] + y * (ys[1] - ys[0])]);
  const [ink, edge] = scene.raster ? ["#f0e442", "#000"] : ["#000", "#fff"];
  const stroke = (/** @type {Point[]} */ ends, /** @type {number} */ width) => {
    chart.segments(placed(ends), edge, width + 2);
    chart.segments(placed(ends), ink, width);
  };
  if (scene.raster) chart.image(scene.raster.colours, scene.raster.width);
  chart.segments(placed(scene.wire), `${css(COLOURS[input])}70`, 0.6);
  const radius = scene.points.length + scene.pale.length > 1500 ? 0.9 : 2;
  const dots = (/** @type {Point[]} */ shares) =>
    chart.marks(placed(shares), "disc", css(COLOURS[input]), radius);
  chart.marks(placed(scene.pale), "disc", "#ccc", radius);
  dots(scene.points);
  chart.marks(placed(scene.members), "square", ink, scene.members.length > 1500 ? 1 : 2);
  stroke(scene.outline, scene.points.length ? 1 : 2);
  if (scene.points.length) dots(scene.outline);
  if (scene.inset) {
    const [[left, low], [right, high]] = scene.inset;
    /** @type {Point[]} */
    const corners = [[left, low], [right, low], [right, high], [left, high]];
    const sides = placed(corners.flatMap((corner, k) => [corner, corners[(k + 1) % 4]]));
    chart.segments(sides, scene.raster ? "#fff" : "#666", 1, [4, 4]);
  }
  chart.marks(placed([scene.birth]), "ring", "#000", 6);
  chart.marks(placed([scene.death]), "cross", "#000", 5);
  chart.axes(scene.axes);
}
