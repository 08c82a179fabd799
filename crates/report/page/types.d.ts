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
  colours: string;
  axes: string[];
  window: Window;
  raster: { width: number; colours: number[] } | null;
  wire: Point[];
  points: Point[];
  inset: Point[] | null;
  members: Point[];
  outline: Point[];
  birth: Point | null;
  death: Point | null;
}

/** JSON has no infinity, so that is `null`. */
export interface Data {
  title: string;
  names: string[];
  labels: string[];
  remarks: string[];
  words: string[];
  origin: Point;
  factors: Point;
  extent: Point;
  distance: number | null;
  upper: number | null;
  witness: { steep: boolean; slope: number; entry: Point };
  decisive: ([number, number | null] | null)[] | null;
  short: number;
  modules: Module[];
  views: View[];
  heat: { side: number; values: number[] } | null;
  scenes: Scene[][];
}
