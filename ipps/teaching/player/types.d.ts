// What Python sends (see ../frames), and what the player hands to its panels.
// Operations count from 1. A field called `story`, `where` or `prompt` is HTML that Python escaped.

export type Place = [track: string, index: number];
/** A move in pieces: operations by their numbers, and text. */
export type Phrase = (number | string)[];
export type Bar = [operation: number, machine: number, start: number, end: number, setup: number];
export type Span = [start: number, end: number];

/** What is optional is there only for an instance that has it. */
export interface Shop {
  machines: { name: string; transport: number; down?: Span[]; cycle?: { length: number; down: Span[] } }[];
  parts: { name: string; colour: string; release: number; due: number | null; needs: number[] }[];
  operations: { name: string; part: number; family: string; uses?: Record<number, number> }[];
  resources?: { name: string; capacity: number }[];
  clock?: { start: number | null; unit: number; symbol: string }; // in seconds, and from 1970
}

export interface Header {
  scene: string;
  shop: Shop;
  details: string[];
  code?: Record<string, string[]>;
  caption: string;
  changed: string[];
  contents?: string;
  note?: string; // shown with the first frame
}

export interface Picture {
  bars: Bar[];
  critical: number[];
  end: number;
  // By operation: its own time and its pauses, the stretches of its set-up, and its part's way to it.
  paused?: Record<number, { time: number; gaps: Span[] }>;
  setups?: Record<number, Span[]>;
  journeys?: Record<number, [start: number, end: number, from: number]>;
}

export interface Candidates {
  title?: string;
  columns: string[];
  rows: [move: Phrase, cells: (number | string)[], status: string][];
  ranking: number[]; // Only these rows are listed, and only these need be there.
  chosen: number | null;
  empty: string;
}

export interface Level {
  title: string;
  measure: string;
  value: number;
  valueWas: number;
  level: number;
  levelWas: number;
  aspirated: boolean;
  stall: number;
  limit: number | null;
}

export interface Rows {
  priorities: number[];
  machines: number[];
  priorityWas: Record<number, number>;
  machineWas: Record<number, number>;
  ways: { choice: string; way: string; was: string }[];
}

export interface Frame {
  where: string;
  trail?: string;
  iteration: number;
  story: string;
  picture: Picture;
  origin?: Picture; // what the candidates are moves from
  ahead?: boolean; // the candidates are moves from `picture`, and none is made yet
  until: number;
  moved: number[];
  view: string;
  candidates: Candidates;
  into?: string | null;
  rows?: Rows;
  tabu?: {
    count: string;
    entries: [move: Phrase, stays: number, remark: string][];
    freed: Phrase[];
    empty: string;
  };
  level?: Level;
  code?: { name: string; lines: number[] };
  clock?: { time: number; facts: [label: string, text: string][] };
  turned?: [number, number][]; // arcs, as they pointed before the move
}

/** The run itself, or one inner loop. `sure` is the last index that it is certain to reach. */
export interface Track {
  known: number;
  sure: number;
  ended: boolean;
  cut?: string;
  values: number[];
  bests: number[];
  events: number[];
  again: number[];
  stages: { first: number; measure: string; bounded: boolean }[];
}

export interface Network {
  width: number;
  height: number;
  needs: string[];
  nodes: [operation: number, x: number, y: number][];
  arcs: [number, number][][];
  gates: [number, number][];
  bands: { box: number[]; name: string; operations: number[] }[];
}

export interface Quiz {
  prompt: string;
  verdicts: [right: boolean, story: string][];
}

export interface DecoderStep {
  ready: number[];
  count: number;
  story: string;
}

/** How a page wants its player. Without any of this it is the whole player. */
export interface Look {
  panels?: string[]; // only these of the scene's panels
  extras?: string[]; // shown from the start
  view?: string;
  small?: boolean; // no tools and no jumps
  plain?: boolean; // no tabs and no search either
  keys?: "focus"; // the arrows are the page's until the player has the focus, and a clicker's keys at its ends
  below?: number; // pixels that the page needs under the player
  name?: string; // of this walk, beside `other`
  other?: { name: string; values: number[] };
  mark?: [index: number, label: string];
  tools?: string[]; // what the host can do: "download", "optimum", "defaults", "source"
}

export interface Status {
  busy?: { text: string; share: number | null };
  working?: boolean;
  warning?: string;
  halted?: string;
}

export interface Reply {
  run?: string;
  items?: Record<string, unknown>;
  tracks?: Record<string, Track>;
  status?: Status;
  levels?: Record<string, number>;
  source?: string; // the search in plain Python
  file?: { name: string; html: string; contents: string };
}

export interface Opening extends Reply {
  header: Header;
  at: Place;
  placed?: string;
  look?: Look;
  note?: string; // in place of the header's
  predict?: boolean;
  view?: string | null;
}

export interface Request {
  need: string[];
  want: string[];
  known: Record<string, number>;
  at: Place;
  action: string | null;
}

export interface Host {
  /** The element whose size changes when something above the player does. */
  page?: Element | null;
  ask(request: Request): void;
  moved?(at: Place, modes: { predict: boolean; view: string | null }, leap: boolean): void;
}

export interface Pick {
  kind: "part" | "machine";
  index: number;
}

/** One moment as the panels draw it. A slow phase or an open question shows parts of `before`. */
export interface ViewState {
  frame: Frame;
  solution: Frame; // whose schedule and rows are on show
  memory: Frame; // whose tabu list and level are
  track: Track;
  index: number;
  phase: number; // 1 to 5 in slow mode, and 0 for the whole iteration
  asking: boolean;
  answer?: number;
  forward: boolean; // it came by one step forward, so the move is worth animating
  story: string;
  lines: number[];
  view: string;
  decoder?: { step: DecoderStep; placed: number; total: number };
  preview?: { candidate: number; picture: Picture };
  networks?: Network[];
  levels: Record<string, number>;
}

export interface Panel {
  element: HTMLElement;
  draw(viewState: ViewState): void;
}

/** `middle` stands above the Gantt chart, and `beside` next to it. */
export interface Scene {
  middle: Record<string, Panel>;
  beside?: Record<string, Panel>;
  views: string[];
  extras: string[];
  jumps: boolean;
}
