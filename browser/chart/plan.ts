// Links up the plan that report/plan_data.py wrote.

import { Clock } from "./clock";
import type {
  BerthSpanData,
  MachineData,
  PadData,
  PlaceData,
  PlanData,
  StockpileData,
  Usage,
} from "./data";
import {
  isDelivery,
  isPass,
  type Machine,
  type Mark,
  type Pad,
  type Pass,
  type Pile,
  type QuaySpan,
  type Rail,
  type Visit,
} from "./things";

export class Plan {
  readonly clock: Clock;
  readonly levels: Usage[];
  readonly stockpiles: Pile[];
  readonly pads: Pad[];
  readonly rails: Rail[];
  readonly machines: Machine[];
  /** In order of time. */
  readonly passes: Pass[];
  readonly hasDeliveries: boolean;
  readonly visits: Visit[];
  readonly idleBerths: QuaySpan[];
  readonly outages: QuaySpan[];
  readonly tideWindows: QuaySpan[];
  readonly quayRows: string[];
  readonly marks: Mark[];
  /** The median length of a stockpile. */
  readonly typicalPile: number;

  constructor(readonly data: PlanData) {
    this.clock = new Clock(data);
    this.levels = data.usages.filter((usage) => usage.isLevel);
    this.stockpiles = data.stockpiles.map((given, index) => readPile(given, index, this.levels));
    this.pads = data.pads.map((given, index) => readPad(given, index, this.stockpiles));
    this.rails = data.rails.map((given, index) => {
      const rail: Rail = {
        index,
        pads: given.pads.map((number) => this.pads[number]),
        machines: [],
      };
      for (const pad of rail.pads) pad.rails.push(rail);
      rail.machines = given.machines.map((each, side) =>
        readMachine(each, rail, side, this.stockpiles),
      );
      return rail;
    });
    this.machines = this.rails.flatMap((rail) => rail.machines);
    this.passes = this.machines.flatMap((machine) => machine.passes).sort((a, b) => a.t0 - b.t0);
    this.hasDeliveries = this.stockpiles.some((pile) => pile.deliveries.length);
    this.visits = data.visits.map((visit) => ({
      kind: "visit",
      ...visit,
      cargo: visit.cargo.map((number) => this.stockpiles[number]),
    }));
    this.idleBerths = data.idleBerths.map((given) => quaySpan("idle", given));
    this.outages = data.outages.map((given) => quaySpan("outage", given));
    this.tideWindows = data.tides.flatMap(([, windows], tide) =>
      windows.map((window) => quaySpan("window", [...window, data.berths.length + tide])),
    );
    this.quayRows = data.berths.length ? [...data.berths, ...data.tides.map(([name]) => name)] : [];
    this.marks = data.marks.map((mark, index) => ({ kind: "mark", number: index + 1, ...mark }));
    const lengths = this.pads.flatMap((pad) => pad.piles.map((pile) => pile.p1 - pile.p0));
    this.typicalPile = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? Infinity;
  }
}

const quaySpan = (kind: QuaySpan["kind"], [t0, t1, berth]: BerthSpanData): QuaySpan => ({
  kind,
  t0,
  t1,
  berth,
});

const NOWHERE: PlaceData = [0, NaN, NaN, null, [NaN, NaN], 0, null, null, true];

function readPile(given: StockpileData, index: number, levels: Usage[]): Pile {
  const [name, vessel, tonnes, draw, stock, number] = given;
  const level = number === null ? undefined : levels[number];
  return {
    kind: "pile",
    index,
    name,
    vessel,
    tonnes,
    draw,
    stock,
    level,
    passes: [],
    deliveries: [],
    ...readPlace(NOWHERE),
  };
}

// The ground that a stockpile holds, in all and in each phase, as charts/ground.py has it.
function readPlace([, p0, p1, side, held, ready, stacking, reclaiming, isThere]: PlaceData) {
  const [taken, end] = reclaiming ?? [Infinity, Infinity];
  const begin = stacking && !isThere ? stacking[0] : -Infinity;
  const built = Math.min(stacking?.[1] ?? -Infinity, taken);
  const holding = (t0: number, t1: number) => ({ t0, t1, p0: held[0], p1: held[1] });
  const phases = {
    stacking: holding(begin, built),
    waiting: holding(built, taken),
    reclaiming: holding(taken, end),
  };
  return { p0, p1, side, ready, stacking, life: holding(begin, end), phases };
}

function readPad(given: PadData, index: number, stockpiles: Pile[]): Pad {
  const pad: Pad = {
    index,
    name: given.name,
    stream: given.stream,
    rails: [],
    piles: [],
    closures: [],
  };
  pad.piles = given.piles.map((place) =>
    Object.assign(stockpiles[place[0]], { pad }, readPlace(place)),
  );
  pad.closures = given.closures.map(([p0, p1, t0, t1]) => ({
    kind: "closure",
    pad,
    p0,
    p1,
    t0,
    t1: t1 ?? Infinity,
  }));
  return pad;
}

function readMachine(given: MachineData, rail: Rail, side: number, stockpiles: Pile[]): Machine {
  const livery = `side${given.livery}`;
  const machine: Machine = {
    name: given.name,
    rail,
    side,
    livery,
    moves: [],
    passes: [],
    downtimes: [],
  };
  machine.moves = given.moves.map(([t0, t1, p0, p1, number, load]) => ({
    kind: "move",
    machine,
    t0,
    t1,
    p0,
    p1,
    pile: number === null ? undefined : stockpiles[number],
    load: load && { kind: load[0], name: load[1], tonnes: load[2], vessel: load[3] },
  }));
  machine.passes = machine.moves.filter(isPass);
  for (const pass of machine.passes)
    (isDelivery(pass) ? pass.pile.deliveries : pass.pile.passes).push(pass);
  machine.downtimes = given.downtimes.map(([t0, t1, position]) => ({
    kind: "downtime",
    machine,
    t0,
    t1,
    p0: position,
    p1: position,
  }));
  return machine;
}
