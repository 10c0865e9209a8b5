// A plan as report/plan_data.py writes it. Times are minutes, and positions metres.

export type Range = [number, number];

export interface PlanData {
  /** Milliseconds since 1970 at minute 0, if the plan has dates. */
  start: number | null;
  zone: [from: number, offset: number, name: string][];
  countsDays: boolean;
  axisTitle: string;
  times: Range;
  positions: Range;
  padLength: number;
  byPad: boolean;
  stockpiles: StockpileData[];
  pads: PadData[];
  rails: { pads: number[]; machines: MachineData[] }[];
  berths: string[];
  outages: BerthSpanData[];
  tides: [name: string, windows: Range[]][];
  hasSailings: boolean;
  visits: VisitData[];
  idleBerths: BerthSpanData[];
  causes: string[];
  usages: Usage[];
  marks: MarkData[];
}

export type BerthSpanData = [t0: number, t1: number, berth: number];
export type LoadData = [kind: "delivery" | "parcel", name: string, tonnes: number, vessel: string];

export type StockpileData = [
  name: string,
  vessel: string,
  tonnes: number,
  draw: number,
  stock: number,
  level: number | null,
];

export type PlaceData = [
  stockpile: number,
  p0: number,
  p1: number,
  side: number | null,
  held: Range,
  ready: number,
  stacking: Range | null,
  reclaiming: Range | null,
  isThere: boolean,
];

export interface PadData {
  name: string;
  stream: string;
  piles: PlaceData[];
  closures: [p0: number, p1: number, t0: number, t1: number | null][];
}

export interface MachineData {
  name: string;
  livery: number;
  moves: [t0: number, t1: number, p0: number, p1: number, pile: number | null, load?: LoadData][];
  downtimes: [t0: number, t1: number, position: number][];
}

export interface VisitData {
  name: string;
  eta: number;
  berth: number;
  taken: Range;
  t0: number;
  t1: number;
  sails: number;
  tide: string;
  delay: number;
  waits: number[];
  deadline: number | null;
  weight: number;
  loaded: number;
  cargo: number[];
}

/** See charts/usage.py. */
export interface Usage {
  name: string;
  unit: string;
  limit: number | null;
  steps: [minute: number, amount: number][];
  isLevel: boolean;
  isBroken: boolean;
  caption: string;
  scale: number;
  peak: number;
  mean: number;
}

export interface MarkData {
  rule: string;
  message: string;
  time: number | null;
  position: number | null;
  rails: number[];
  pads: number[];
}
