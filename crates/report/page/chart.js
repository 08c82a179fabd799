/** @import { Point, Window } from "./types" */

export const shown = (/** @type {number} */ value, digits = 6) =>
  value === Infinity ? "∞" : String(Number(value.toPrecision(digits)));

/** With an exponent where that is shorter, as in 8.75e-4. */
export function brief(/** @type {number} */ value, digits = 3) {
  const [plain, short] = [shown(value, digits), Number(value.toPrecision(digits)).toExponential().replace("+", "")];
  return plain.length > 6 && short.length < plain.length ? short : plain;
}

/**
 * Round values within a range, with their texts. Far from the origin, those are counted from a `base`.
 * @param {Point} range
 */
function roundTicks(range) {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const unit = 10 ** Math.floor(Math.log10((high - low) / 2.5));
  const step = unit * ([1, 2, 5].find((factor) => (high - low) / (unit * factor) < 5.5) ?? 10);
  const first = Math.ceil(low / step);
  const skipped = Math.abs(first) > 1000 ? first : 0;
  /** @type {[number, string][]} */
  const ticks = [0, 1, 2, 3, 4, 5].map((k) => [(first + k) * step, brief((first + k - skipped) * step, 6)]);
  return { ticks: ticks.filter(([value]) => value <= high), base: skipped * step };
}

/** A canvas with axes. Points are given in the units of its window. */
export class Chart {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Window} window
   * @param {{ bar?: boolean, keepsShape?: boolean }} options
   */
  constructor(canvas, window, { bar = false, keepsShape = false } = {}) {
    const size = canvas.clientWidth;
    canvas.width = canvas.height = Math.round(size * devicePixelRatio);
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = "12px system-ui, sans-serif";
    this.window = window;
    const [wide, tall] = window.map(([from, to]) => Math.abs(to - from));
    const shares = keepsShape ? [Math.min(1, wide / tall), Math.min(1, tall / wide)] : [1, 1];
    /** The pixels of the window's ends, on each axis. */
    this.box = [
      [66, 66 + shares[0] * (size - 66 - (bar ? 60 : 10))],
      [10 + shares[1] * (size - 76), 10],
    ];
  }

  /** @param {number[]} point */
  pixel(point) {
    const along = (/** @type {Point} */ [from, to], /** @type {number} */ k) =>
      this.box[k][0] + ((point[k] - from) / (to - from)) * (this.box[k][1] - this.box[k][0]);
    return /** @type {Point} */ (this.window.map(along));
  }

  /**
   * Whether the pointer is in the window, and not on a label or the colour bar.
   * @param {{ clientX: number, clientY: number }} event
   */
  holds(event) {
    const { left, top } = this.pen.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].every(
      (pixel, k) => Math.min(...this.box[k]) - 8 <= pixel && pixel <= Math.max(...this.box[k]) + 8,
    );
  }

  /**
   * The point that is nearest to the pointer, and a `margin` inside the window.
   * @param {{ clientX: number, clientY: number }} event
   */
  pointed(event, margin = 0.02) {
    const { left, top } = this.pen.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map((pixel, k) => {
      const share = (pixel - this.box[k][0]) / (this.box[k][1] - this.box[k][0]);
      const [from, to] = this.window[k];
      return from + Math.min(1 - margin, Math.max(margin, share)) * (to - from);
    });
  }

  /**
   * @param {string} text
   * @param {number[]} pixel
   * @param {CanvasTextAlign} align
   */
  write(text, [x, y], align = "center", isTurned = false) {
    const rest = this.pen.canvas.clientWidth - x;
    const room = align === "right" ? x - 14 : align === "left" ? rest : 2 * Math.min(x, rest);
    this.pen.save();
    Object.assign(this.pen, { fillStyle: "#111", textAlign: align, textBaseline: "middle" });
    this.pen.translate(x, y);
    this.pen.rotate(isTurned ? -Math.PI / 2 : 0);
    this.pen.fillText(text, 0, 0, isTurned ? undefined : room);
    this.pen.restore();
  }

  /**
   * @param {string[]} labels
   * @param {[number, string][][]} [given] the ticks, unless they are round values
   */
  axes(labels, given) {
    const round = this.window.map(roundTicks);
    const ticks = given ?? round.map((axis) => axis.ticks);
    const names = round.map(({ base }, k) => labels[k] + (base ? ` ${base > 0 ? "−" : "+"} ${shown(Math.abs(base), 15)}` : ""));
    const [[left, right], [bottom, top]] = this.box;
    Object.assign(this.pen, { strokeStyle: "#555", lineWidth: 1 });
    this.pen.strokeRect(left, top, right - left, bottom - top);
    let taken = -Infinity;
    for (const [x, text] of ticks[0]) {
      const [at, half] = [this.pixel([x, 0])[0], this.pen.measureText(text).width / 2 + 3];
      if (at - half < taken) continue;
      this.write(text, [at, bottom + 17]);
      taken = at + half;
    }
    ticks[1].forEach(([y, text]) => this.write(text, [left - 11, this.pixel([0, y])[1]], "right"));
    this.write(names[0], [(left + right) / 2, bottom + 35]);
    this.write(names[1], [7, (top + bottom) / 2], "center", true);
  }

  /**
   * Fills the window, or another `box`, with colours of three bytes, row after row from the top.
   * @param {number[]} colours
   * @param {number} width
   */
  image(colours, width, box = this.box) {
    const pixels = new ImageData(width, colours.length / width);
    const { data } = pixels;
    for (let k = 0; k < colours.length; k++) {
      data[4 * k] = colours[k] >> 16;
      data[4 * k + 1] = (colours[k] >> 8) & 255;
      data[4 * k + 2] = colours[k] & 255;
      data[4 * k + 3] = 255;
    }
    const source = new OffscreenCanvas(pixels.width, pixels.height);
    source.getContext("2d")?.putImageData(pixels, 0, 0);
    const [[left, right], [bottom, top]] = box;
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(source, left, top, right - left, bottom - top);
  }

  /**
   * @param {(share: number) => number} colour
   * @param {(share: number) => string} text
   */
  colourBar(colour, text) {
    const [[, right], [bottom, top]] = this.box;
    const colours = Array.from({ length: 64 }, (_, k) => colour(1 - k / 63));
    this.image(colours, 1, [[right + 10, right + 19], this.box[1]]);
    for (const share of [0, 0.5, 1]) {
      this.write(text(share), [right + 22, bottom + share * (top - bottom)], "left");
    }
  }

  /**
   * Joins each two points.
   * @param {number[][]} ends
   * @param {string} colour
   * @param {number[]} dashes
   */
  segments(ends, colour, width = 1, dashes = []) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    this.pen.setLineDash(dashes);
    this.pen.beginPath();
    ends.forEach((end, k) => this.pen[k % 2 ? "lineTo" : "moveTo"](...this.pixel(end)));
    this.pen.stroke();
    this.pen.setLineDash([]);
  }

  /**
   * Shapes differ as well as colours. Those that are not filled get a white edge.
   * @param {number[][]} points
   * @param {"disc" | "square" | "ring" | "cross"} shape
   * @param {string} colour
   * @param {number} radius
   */
  marks(points, shape, colour, radius) {
    const [path, taken] = [new Path2D(), new Set()];
    for (const [x, y] of points.map((point) => this.pixel(point))) {
      if (taken.size === taken.add(Math.round(x) * 65536 + Math.round(y)).size) continue;
      if (shape === "square") path.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else if (shape === "cross") {
        for (const tilt of [radius, -radius]) {
          path.moveTo(x - radius, y - tilt);
          path.lineTo(x + radius, y + tilt);
        }
      } else {
        path.moveTo(x + radius, y);
        path.arc(x, y, radius, 0, 2 * Math.PI);
      }
    }
    this.pen.fillStyle = colour;
    if (shape === "disc" || shape === "square") return this.pen.fill(path);
    for (const style of [{ strokeStyle: "#fff", lineWidth: 4 }, { strokeStyle: colour, lineWidth: 2 }]) {
      Object.assign(this.pen, style).stroke(path);
    }
  }
}
