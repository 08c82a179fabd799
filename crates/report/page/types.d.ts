export type Point = [number, number];
export type Window = [Point, Point];

/** Birth and death. */
export type Bar = [number, number];

/** `y = slope · x + intercept` in the pair's frame, or with x and y swapped if it is steep. */
export interface Line {
  steep: boolean;
  slope: number;
  intercept: number;
}

/** The generators' grades and then the relations', as indices into a table for each axis. */
export interface Module {
  tables: [number[], number[]];
  indices: [number[], number[]];
  sums: number[][];
}

/** Two matched bars, of which one may be the diagonal. */
export interface Pair {
  bars: (Bar | null)[];
  cost: number;
}

export interface View {
  window: Window;
  side: number;
  counts: number[][];
}

/** Points are shares of the window. Each two of `wire` and of `outline` are a segment. */
export interface Scene {
  remark: string;
  caption: string;
  axes: string[];
  window: Window;
  raster: { width: number; colours: number[] } | null;
  wire: Point[];
  points: Point[];
  pale: Point[];
  inset: Point[] | null;
  members: Point[];
  outline: Point[];
  birth: Point | null;
  death: Point | null;
}

/** What differs from one dimension of a single input to the next. */
export interface Sheet {
  noun?: string;
  origin: Point;
  factors: Point;
  extent: Point;
  short: number;
  modules: Module[];
  views: View[];
}

/** One that is listed for a single input. */
export interface Feature {
  sheet: number;
  words: string;
  at: number;
  bar: [number, number | null];
  scenes: Scene[];
}

/** JSON has no infinity, so that is `null`. A single input has sheets and features, and no distance. */
export interface Data extends Sheet {
  sheets?: Sheet[];
  features?: Feature[];
  title: string;
  names: string[];
  labels: string[];
  remarks: string[];
  words: string[];
  distance: number | null;
  upper: number | null;
  /** 0 unless the distance is no larger. */
  rounding: number;
  witness: { steep: boolean; slope: number; entry: Point };
  decisive: ([number, number | null] | null)[] | null;
  heat: { side: number; values: number[] } | null;
  scenes: Scene[][];
}
