// The things of a plan, once they are linked to each other.

import type { MarkData, Range, Usage, VisitData } from "./data";
import { during, positionIn, type Span, type Stretch } from "./spans";

export const PHASES = ["stacking", "waiting", "reclaiming"] as const;
export type Phase = (typeof PHASES)[number];

export interface Pile {
  kind: "pile";
  /** Its place in the yard's list. */
  index: number;
  name: string;
  vessel: string;
  tonnes: number;
  draw: number;
  stock: number;
  /** Only a dedicated one has a level. */
  level?: Usage;
  passes: Pass[];
  deliveries: Pass[];
  /** Absent if a broken plan gives it no place. The rest then means nothing. */
  pad?: Pad;
  p0: number;
  p1: number;
  side: number | null;
  ready: number;
  stacking: Range | null;
  /** The ground that it holds, and for how long. */
  life: Stretch;
  phases: Record<Phase, Stretch>;
}

export interface Load {
  kind: "delivery" | "parcel";
  name: string;
  tonnes: number;
  vessel: string;
}
export interface Move extends Stretch {
  kind: "move";
  machine: Machine;
  pile?: Pile;
  load?: Load;
}
export interface Pass extends Move {
  pile: Pile;
}
export interface Downtime extends Stretch {
  kind: "downtime";
  machine: Machine;
  pile?: undefined;
}
export interface Closure extends Stretch {
  kind: "closure";
  pad: Pad;
}

export interface Machine {
  name: string;
  rail: Rail;
  side: number;
  /** The CSS class of its colours. */
  livery: string;
  moves: Move[];
  passes: Pass[];
  downtimes: Downtime[];
}

export interface Pad {
  index: number;
  name: string;
  stream: string;
  piles: Pile[];
  closures: Closure[];
  rails: Rail[];
}
export interface Rail {
  index: number;
  pads: Pad[];
  machines: Machine[];
}
export interface Visit extends Omit<VisitData, "cargo"> {
  kind: "visit";
  cargo: Pile[];
}

/** The rows of the quay are the berths and then the tides, so a window's `berth` is its row. */
export interface QuaySpan extends Span {
  kind: "idle" | "outage" | "window";
  berth: number;
}
export interface Mark extends MarkData {
  kind: "mark";
  number: number;
}
export interface Reading {
  kind: "usage";
  usage: Usage;
  time: number;
}

/** Whatever can be pointed at. */
export type Thing = Pile | Move | Downtime | Closure | Visit | QuaySpan | Mark | Reading;

export const isPass = (move: Move | Downtime): move is Pass => Boolean(move.pile);
export const isDelivery = (move: Move) => move.load?.kind === "delivery";

export function stateAt(machine: Machine, time: number) {
  const move = machine.moves.findLast((move) => move.t0 <= time) ?? machine.moves[0];
  const underWay = during(move, time);
  const pile = underWay ? move.pile : undefined;
  let doing = machine.downtimes.some((stop) => during(stop, time)) ? "down" : "waiting";
  if (underWay && move.p0 !== move.p1) doing = "travelling";
  if (pile) doing = isDelivery(move) ? "stacking" : "reclaiming";
  return { position: positionIn(move, time), doing, pile };
}
