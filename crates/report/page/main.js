/** @import { Bar, Data, Feature, Line, Pair, Point, Scene, View } from "./types" */
/** @import { Chart } from "./chart.js" */
import { barcode, bySecond, weighted } from "./barcode.js";
import { halfLength, matching } from "./bottleneck.js";
import { shown } from "./chart.js";
import { drawBarcode, drawDiagrams, drawHeat, drawModule, drawScene } from "./panels.js";

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = (/** @type {string} */ id) => /** @type {HTMLCanvasElement} */ (element(id));

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "").data;
const isSingle = data.names.length === 1;
Object.assign(data, data.sheets?.[0]);

// Lines live in the pair's frame, where the grades are moved to the origin and scaled.
const unscaled = (/** @type {number} */ value, /** @type {number} */ k) => data.origin[k] + value / data.factors[k];
const inFrame = (/** @type {number} */ value, /** @type {number} */ k) => (value - data.origin[k]) * data.factors[k];
const oriented = (/** @type {boolean} */ steep, /** @type {number[]} */ [x, y]) => (steep ? [y, x] : [x, y]);

/**
 * @param {number[]} point
 * @param {boolean} steep
 * @param {number} slope
 * @returns {Line}
 */
function through(point, steep, slope) {
  const [x, y] = oriented(steep, point);
  return { steep, slope, intercept: y - slope * x };
}

/**
 * The line at a place of the heat map.
 * @param {number[]} place
 */
function lineAt([across, up]) {
  const entry = up > 0 ? [0, up * up * data.extent[1]] : [up * up * data.extent[0], 0];
  return through(entry, across > 0, 1 - Math.abs(across));
}

/** @param {Line} line */
function entryOf({ steep, slope, intercept }) {
  return oriented(steep, intercept < 0 && slope > 0 ? [-intercept / slope, 0] : [0, intercept]);
}

/** @param {Line} line */
function placeOf(line) {
  const [x, y] = entryOf(line).map((value, k) => Math.sqrt(Math.min(1, Math.max(0, value / data.extent[k] || 0))));
  return [line.steep ? 1 - line.slope : line.slope - 1, y - x];
}

/**
 * Where a line enters and leaves a view; `null` if it misses it.
 * @param {Line} line
 * @param {View} view
 */
function crossing({ steep, slope, intercept }, { window }) {
  const [low, high] = [0, 1].map((end) => oriented(steep, window.map((ends, k) => inFrame(ends[end], k))));
  if (!slope && (intercept < low[1] || intercept > high[1])) return null;
  const from = slope ? Math.max(low[0], (low[1] - intercept) / slope) : low[0];
  const to = slope ? Math.min(high[0], (high[1] - intercept) / slope) : high[0];
  return from < to ? [from, to].map((x) => oriented(steep, [x, slope * x + intercept]).map(unscaled)) : null;
}

/**
 * The point of a view that has the same features as this one; `null` if there is none. Past the grades
 * nothing changes, so an edge that lies there stands in for all beyond it.
 * @param {number[]} point
 * @param {View} view
 */
function standIn(point, { window }) {
  const last = data.views[data.views.length - 1].window;
  const near = point.map((at, k) => Math.min(at, last[k][1]));
  const slack = window.map(([low, high]) => 1e-9 * (high - low));
  return near.every((at, k) => window[k][0] - slack[k] <= at && at <= window[k][1] + slack[k]) ? near : null;
}

/** The line that holds the first parameter at a value, with a margin for rounding. */
const upright = (/** @type {number} */ value) => ({ steep: true, slope: 0, intercept: inFrame(value, 0) + 1e-12 });

/** The line that the words speak of. For a single input, that of the feature which is picked. */
let witness = isSingle ? upright(unscaled(data.extent[0], 0)) : through(data.witness.entry, data.witness.steep, data.witness.slope);

/** @type {Feature | undefined} */
let picked;

/** `known` is the library's cost on the line, where the page has it. During a drag the view `stays`. */
let state = { line: witness, view: data.views[0], stays: false, known: /** @type {number | null} */ (null) };

/** @type {Record<string, Chart>} */
const charts = {};

/** The point at a share of the line's way through the view. */
function along(/** @type {number} */ share) {
  const [from, to] = crossing(state.line, state.view) ?? [data.origin, data.origin];
  return from.map((value, k) => value + share * (to[k] - value));
}

/** Where short bars are left out anyway, only so many of each diagram must get a partner. */
const MOST_MATCHED = 100;

/**
 * A matching of the diagrams, and the least and the largest that the true cost can be. Without short
 * bars the matching may cost too much, if a long bar could have taken one as its partner.
 * @param {Bar[][]} diagrams
 */
function compare(diagrams) {
  const { short } = data;
  const [a, b] = diagrams.map((bars) =>
    Float64Array.from(short ? bars.map(halfLength).filter(Number.isFinite) : []).sort().reverse(),
  );
  const floor = Math.max(short, a[MOST_MATCHED] ?? 0, b[MOST_MATCHED] ?? 0);
  const pairs = matching(diagrams, floor);
  const cost = pairs[0]?.cost ?? 0;
  const mayTakeShort = (/** @type {Bar | null} */ bar) =>
    bar && cost <= halfLength(bar) && halfLength(bar) <= cost + short;
  if (data.rounding) return { pairs, lower: 0, upper: 0 };
  if (!short || cost === Infinity) return { pairs, lower: cost, upper: cost };
  if (state.known !== null) return { pairs, lower: state.known, upper: state.known };
  if (cost > floor && !pairs.some((pair) => pair.bars.some(mayTakeShort))) return { pairs, lower: cost, upper: cost };
  // The k-th longest bars differ by no more than the cost, and no line costs more than the distance.
  const gap = (/** @type {number} */ k) => Math.abs(Math.max(a[k] ?? 0, short) - Math.max(b[k] ?? 0, short));
  const gaps = Array.from({ length: MOST_MATCHED }, (_, k) => gap(k));
  const upper = Math.min(Math.max(cost, short), data.upper ?? Infinity);
  return { pairs, lower: Math.min(upper, Math.max(cost > floor ? cost - short : 0, ...gaps)), upper };
}

/**
 * The drawn bars that get rings: on the witness those that the words name, and else the costliest pair.
 * @param {Pair[]} pairs in the inputs' own units
 * @param {number} cost the most that the line can cost
 */
function decisiveBars(pairs, cost) {
  if (state.line === witness && data.decisive) {
    return data.decisive.map((named, input) => {
      if (!named) return null;
      const away = (/** @type {Bar} */ bar) => Math.abs(bar[0] - named[0]) + (Math.abs(bar[1] - (named[1] ?? Infinity)) || 0);
      const [low, high] = state.view.window[witness.steep ? 0 : 1];
      const near = pairs.map((pair) => pair.bars[input]).filter((bar) => bar !== null && away(bar) < 1e-5 * (high - low));
      return near[0] ?? null;
    });
  }
  // A pair that costs more than the line does is not the one that counts.
  return pairs[0]?.cost > data.short && pairs[0].cost <= cost * (1 + 1e-9) ? pairs[0].bars : [null, null];
}

/** @param {{ lower: number, upper: number }} cost */
function describe({ lower, upper }) {
  const { line } = state;
  const point = entryOf(line).map(unscaled);
  const direction = oriented(line.steep, [1, line.slope]).map((value, k) => value / data.factors[k]);
  const start = point.map((value, k) => `${data.labels[k]} = ${shown(value, 4)}`).join(", ");
  element("cost").textContent = lower === upper ? shown(lower) : `between ${shown(lower)} and ${shown(upper)}`;
  element("line").textContent =
    `${line === witness ? "(the witness). " : ""}It starts at ${start}, with slope ` +
    `${shown(direction[1] / direction[0], 4)}${line.slope ? "" : `: only ${data.labels[line.steep ? 0 : 1]} counts`}.`;
  element("state").dataset.line = JSON.stringify({ point, direction, lower, upper });
}

/**
 * Where the ends of these bars are in a view, as far as it holds them.
 * @param {(Bar | null)[]} bars
 * @param {Line} line
 * @param {View} view
 */
function ringsOf(bars, line, view) {
  const onLine = (/** @type {number} */ value) => {
    const y = inFrame(value, line.steep ? 0 : 1);
    const x = line.slope ? (y - line.intercept) / line.slope : Infinity;
    return standIn(oriented(line.steep, [x, y]).map(unscaled), view);
  };
  return bars.map((bar) => (bar ?? []).filter(Number.isFinite).map(onLine).filter((at) => at !== null));
}

/**
 * Why bars or rings are not to be seen.
 * @param {number} outside the bars beyond the diagrams
 * @param {number} wanted the ends of the costliest pair
 * @param {number} drawn their rings
 */
function absences(outside, wanted, drawn) {
  const sentences = outside ? [`Bars outside the picture: ${outside}.`] : [];
  if (!wanted) sentences.push(data.short ? "There are no rings, since bars that are left out may set this cost." : "There are no rings, since the diagrams agree.");
  else if (drawn < wanted) sentences.push("Some rings lie beyond the edge of the Hilbert functions.");
  return sentences.join(" ");
}

/**
 * Draws the heat map, and returns the pixels of its box and its marks.
 * @param {{ side: number, values: number[] }} heat
 * @param {Line} line
 */
function markedHeat(heat, line) {
  const chart = (charts.heat = drawHeat(canvas("heat"), data, heat));
  chart.marks([placeOf(witness)], "ring", "#000", 7);
  chart.marks([placeOf(line)], "cross", "#000", 4);
  return { box: chart.box, ring: chart.pixel(placeOf(witness)), cross: chart.pixel(placeOf(line)) };
}

/**
 * A Hilbert function with the line. Returns the pixels at which the line can be held.
 * @param {number} input
 * @param {number[][]} rings
 */
function drawLineOn(input, rings) {
  const { line, view } = state;
  const ends = crossing(line, view) ?? [];
  const last = data.views[data.views.length - 1].window;
  const leavesGrades = ends[1]?.some((at, k) => at >= last[k][1] - 1e-9 * (view.window[k][1] - view.window[k][0]));
  const chart = (charts[`module${input}`] = drawModule(canvas(`module${input}`), view, input, data.labels));
  chart.segments(ends, "#000", 2);
  if (leavesGrades && !isSingle) chart.segments([ends[1], view.window.map((range) => range[1])], "#000", 2, [2, 5]);
  if (ends.length) chart.marks([along(0.75)], "square", "#000", 6);
  chart.marks(rings, "ring", "#000", 6);
  return { line: chart.pixel(along(0.4)), handle: chart.pixel(along(0.75)) };
}

function drawSingle() {
  const { line, view } = state;
  const bars = barcode(data.modules[0], bySecond(line)).map((bar) => /** @type {Bar} */ (bar.map((end) => unscaled(end, 1))));
  bars.sort((p, q) => q[1] - q[0] - (p[1] - p[0]) || 0);
  const named = line === witness ? picked : undefined;
  const slack = 1e-9 + 2 * data.short;
  const isNear = (/** @type {number} */ end, /** @type {number} */ other) => end === other || Math.abs(end - other) * data.factors[1] <= slack;
  const bar = named && bars.find(([birth, death]) => isNear(birth, named.bar[0]) && isNear(death, named.bar[1] ?? Infinity));
  const rings = named ? named.bar.filter((end) => end !== null).map((end) => [named.at, end]) : [];
  drawBarcode(canvas("diagrams"), data.labels[1], view.window[1], bars, bar);
  const grips = drawLineOn(0, rings);
  const point = entryOf(line).map(unscaled);
  const direction = oriented(line.steep, [1, line.slope]).map((value, k) => value / data.factors[k]);
  const start = point.map((value, k) => `${data.labels[k]} = ${shown(value, 4)}`);
  element("line").textContent = direction[0]
    ? `The line starts at ${start.join(", ")}, with slope ${shown(direction[1] / direction[0], 4)}.`
    : `The line holds ${start[0]}.`;
  element("state").dataset.line = JSON.stringify({ point, direction });
  element("state").dataset.marks = JSON.stringify({ bars: bars.slice(0, 5), picked: bar, rings, grips });
}

function drawPair() {
  const { line } = state;
  const axis = line.steep ? 0 : 1;
  const { pairs, ...cost } = compare(data.modules.map((module) => barcode(module, weighted(line))));
  describe(cost);
  const unscaledBar = (/** @type {Bar | null} */ bar) => bar && /** @type {Bar} */ (bar.map((end) => unscaled(end, axis)));
  const unscaledPairs = pairs.map((pair) => ({ ...pair, bars: pair.bars.map(unscaledBar) }));
  const decisive = decisiveBars(unscaledPairs, cost.upper);
  const wanted = decisive.flat().filter(Number.isFinite).length;
  const whole = data.views[data.views.length - 1];
  if (!state.stays && ringsOf(decisive, line, state.view).flat().length < wanted) state.view = whole;

  const { view } = state;
  const drawn = drawDiagrams(canvas("diagrams"), data, axis, view.window[axis], unscaledPairs, decisive);
  const outside = pairs.flatMap((pair) => pair.bars).filter(Boolean).length - drawn.length;
  const ends = crossing(line, view) ?? [];
  const rings = ringsOf(decisive, line, view);
  element("outside").textContent = absences(outside, wanted, rings.flat().length);
  element("cropped").textContent = view === whole ? "" : "Here the axes end sooner, to leave out far outliers.";
  const [grips] = rings.map((ofInput, input) => drawLineOn(input, ofInput));
  const onBars = decisive.every((bar) => !bar || drawn.includes(bar));
  const heat = data.heat && markedHeat(data.heat, line);
  element("state").dataset.marks = JSON.stringify({ axis, ends, rings, bars: decisive, onBars, grips, heat });
}

let isDue = false;

/**
 * Moves the line. It is drawn once a frame, however many events come.
 * @param {Line} line
 * @param {number | null} known
 */
function show(line, known = null, views = data.views) {
  state = { line, known, stays: views !== data.views, view: views.find((view) => crossing(line, view)) ?? views[views.length - 1] };
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (isSingle) drawSingle();
    else drawPair();
  });
}

/** The pixels within which the pointer holds a mark or the line. */
const REACH = 18;

/**
 * Whether a pointer is on the line in a Hilbert function.
 * @param {string} id
 * @param {{ clientX: number, clientY: number }} pointer
 */
function isOnLine(id, pointer) {
  const ends = crossing(state.line, state.view);
  if (id === "heat" || !ends) return false;
  const [from, to, at] = [...ends, charts[id].pointed(pointer, 0)].map((point) => charts[id].pixel(point));
  const [across, up] = [to[0] - from[0], to[1] - from[1]];
  return Math.abs(across * (at[1] - from[1]) - up * (at[0] - from[0])) <= REACH * Math.hypot(across, up);
}

/**
 * @param {string} id
 * @param {(start: number[]) => (point: number[]) => void} grab
 * @param {number} [margin] the share of the window that the pointer keeps from its edge
 */
function onDrag(id, grab, margin) {
  const pointed = (/** @type {PointerEvent} */ event) => charts[id].pointed(event, margin);
  const keepFromScrolling = (/** @type {TouchEvent} */ event) => {
    if (event.touches.length === 1 && isOnLine(id, event.touches[0])) event.preventDefault();
  };
  canvas(id).addEventListener("touchstart", keepFromScrolling, { passive: false });
  canvas(id).onpointerdown = (down) => {
    if (down.button !== 0 || !charts[id].holds(down)) return;
    const move = grab(pointed(down));
    // Off the line a finger may mean to scroll, so it counts only once it has gone sideways, or is lifted.
    let drags = down.pointerType !== "touch" || isOnLine(id, down);
    canvas(id).setPointerCapture(down.pointerId);
    canvas(id).onpointermove = (event) => {
      drags ||= Math.abs(event.clientX - down.clientX) > 8 + Math.abs(event.clientY - down.clientY);
      if (drags) move(pointed(event));
    };
    canvas(id).onpointerup = (event) => drags || move(pointed(event));
    canvas(id).onlostpointercapture = () => (canvas(id).onpointermove = canvas(id).onpointerup = null);
    if (down.pointerType !== "touch") move(pointed(down));
  };
}

for (const id of ["module0", "module1"]) {
  onDrag(id, (start) => {
    const [handle, pointer] = [along(0.75), start].map((point) => charts[id].pixel(point));
    const [{ line, view }, pivot] = [state, along(0.25).map(inFrame)];
    if (Math.hypot(handle[0] - pointer[0], handle[1] - pointer[1]) > REACH) {
      return (point) => show(through(point.map(inFrame), line.steep, line.slope), null, [view]);
    }
    return (point) => {
      const [x, y] = point.map((value, k) => Math.max(0, inFrame(value, k) - pivot[k]));
      if (x || y) show(through(pivot, y > x, Math.min(x, y) / Math.max(x, y)), null, [view]);
    };
  });
}

/**
 * Goes to the heat map's cell at a place, or to one of its neighbours.
 * @param {number[]} place
 */
function pick(place, steps = [0, 0]) {
  const side = data.heat?.side ?? 64;
  const cell = place.map((at, k) => Math.min(side - 1, Math.max(0, Math.floor(((at + 1) * side) / 2) + steps[k])));
  show(lineAt(cell.map((at) => (2 * at + 1) / side - 1)), data.heat?.values[cell[1] * side + cell[0]]);
}

/** @param {number[]} place */
function pickOrReturn(place) {
  const [ring, pointer] = [placeOf(witness), place].map((at) => charts.heat.pixel(at));
  if (Math.hypot(ring[0] - pointer[0], ring[1] - pointer[1]) <= 8) show(witness, data.distance);
  else pick(place);
}

onDrag("heat", () => pickOrReturn, 0);

/** @type {Record<string, Point | undefined>} */
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

for (const id of ["module0", "module1", "heat"]) {
  canvas(id).onkeydown = (event) => {
    if (!STEPS[event.key]) return;
    event.preventDefault();
    pick(placeOf(state.line), STEPS[event.key]);
  };
}

/**
 * @param {HTMLElement} parent
 * @param {string} tag
 */
function append(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

/** @type {[(scene: Scene) => unknown, string][]} */
const MARKS = [
  [(scene) => scene.outline.length, "The feature is outlined."],
  [(scene) => scene.members.length, "Squares mark the feature's points."],
  [(scene) => scene.birth, "A ring marks where it is born."],
  [(scene) => scene.death, "A cross marks where it ends."],
  [(scene) => scene.inset, "The dashed frame is shown close up."],
];

/** @type {(() => void)[]} */
let sceneDrawers = [];

/** Fills in what depends on the sheet, and shows these scenes of each input. */
function lay(/** @type {Scene[][]} */ scenes) {
  data.names.forEach((name, input) => {
    element(`name${input}`).textContent = `${name}: the number of ${data.noun ?? "feature"}s at each point`;
  });
  element("short").hidden = !data.short;
  element("short").textContent = isSingle
    ? `To keep this page small, bars of up to ${shown(200 * data.short, 2)}% of the axes are left out or start late.`
    : `To keep this page small, bars that cost up to ${shown(data.short, 3)} without a partner are left out or ` +
      "start late. Where they might matter, the cost is given as an interval.";
  const marksInUse = MARKS.filter(([isIn]) => scenes.flat().some(isIn));
  element("why").hidden = !scenes.flat().length;
  element("where").textContent = marksInUse.length ? "Where the feature is" : "The data";
  element("marks").textContent = marksInUse.map(([, words]) => words).join(" ");
  element("scenes").replaceChildren();
  sceneDrawers = scenes.flatMap((views, input) =>
    views.map((scene) => {
      const figure = append(element("scenes"), "figure");
      append(figure, "figcaption", `${data.names[input]}${scene.remark}. ${scene.caption}`);
      const target = /** @type {HTMLCanvasElement} */ (append(figure, "canvas"));
      return () => drawScene(target, scene, input);
    }),
  );
  sceneDrawers.forEach((redraw) => redraw());
  show(witness, data.distance);
}

/** @param {Feature} feature */
function choose(feature) {
  picked = feature;
  Object.assign(data, data.sheets?.[feature.sheet]);
  witness = upright(feature.at);
  lay([feature.scenes]);
}

document.title = element("title").textContent = data.title;
for (const part of [element("heat-figure"), ...document.querySelectorAll(".of-heat")]) {
  part.toggleAttribute("hidden", !data.heat);
}
for (const part of document.querySelectorAll(isSingle ? ".of-two" : ".of-one")) part.toggleAttribute("hidden", true);
element("remarks").textContent = data.remarks.join(" ");
data.words.forEach((sentence) => append(element("words"), "p", sentence));
data.features?.forEach((feature, index) => {
  const label = append(element("features"), "label");
  Object.assign(append(label, "input"), { type: "radio", name: "feature", checked: !index, onclick: () => choose(feature) });
  append(label, "span", feature.words);
});
if (isSingle) {
  element("bars").textContent = "The barcode on this line";
  document.body.classList.add("single");
}
element("witness").onclick = () => show(witness, data.distance);
if (data.features?.length) choose(data.features[0]);
else lay(data.scenes);
new ResizeObserver(() => {
  show(state.line, state.known, state.stays ? [state.view] : data.views);
  sceneDrawers.forEach((redraw) => redraw());
}).observe(document.body);
