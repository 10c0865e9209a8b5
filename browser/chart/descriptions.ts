// Each thing of a plan in a few lines, of which the first names it.

import type { Plan } from "./plan";
import type { Span, Stretch } from "./spans";
import {
  isPass,
  type Move,
  type Pad,
  type Pass,
  type Pile,
  type Thing,
  type Visit,
} from "./things";
import { amountOf, duration, figure, usageAt } from "./wording";

/** What is not a text is left out. */
type Lines = (string | number | boolean | null | undefined)[];

export function describe(plan: Plan, thing: Thing): string[] {
  return linesOf(plan, thing)
    .filter((line) => typeof line === "string")
    .filter(Boolean);
}

function linesOf(plan: Plan, thing: Thing): Lines {
  switch (thing.kind) {
    case "move":
      return isPass(thing) ? passLines(plan, thing) : journeyLines(plan, thing);
    case "pile":
      return pileLines(plan, thing);
    case "visit":
      return visitLines(plan, thing);
    case "downtime":
      return [`${thing.machine.name} is down`, period(plan, thing), course(thing)];
    case "idle":
      return [`${plan.quayRows[thing.berth]} is taken, with no loading`, period(plan, thing)];
    case "outage":
      return [`${plan.quayRows[thing.berth]} is out of use`, period(plan, thing)];
    case "window":
      return [`${plan.quayRows[thing.berth]} serves`, period(plan, thing)];
    case "closure":
      return [
        "Closed",
        course(thing) + onPad(thing),
        thing.t1 < Infinity ? period(plan, thing) : `From ${plan.clock.say(thing.t0)}, for good`,
      ];
    case "usage": {
      const { usage, time } = thing;
      return [
        usage.name,
        `${plan.clock.say(time)}: ${usageAt(usage, time)}`,
        `Mean ${amountOf(usage, usage.mean)}, peak ${amountOf(usage, usage.peak)}`,
      ];
    }
    case "mark":
      return [`${thing.number}. ${thing.rule}`, thing.message];
  }
}

const period = ({ clock }: Plan, { t0, t1 }: Span) =>
  `${clock.say(t0)} to ${clock.say(t1)} (${duration(t1 - t0)})`;
const course = ({ p0, p1 }: Pick<Stretch, "p0" | "p1">) =>
  p0 === p1 ? `At ${figure(p0)} m` : `From ${figure(p0)} m to ${figure(p1)} m`;
const cargo = ({ tonnes, vessel }: { tonnes: number; vessel: string }) => [
  tonnes && `${figure(tonnes)} t`,
  vessel && `For ${vessel}`,
];
const onPad = ({ pad }: { pad?: Pad }) => (pad ? ` on pad ${pad.name}` : "");

function journeyLines(plan: Plan, move: Move): Lines {
  const takesTime = move.t1 > move.t0;
  const journey = takesTime ? "travels" : "changes place in no time";
  return [
    `${move.machine.name} ${move.p0 === move.p1 ? "waits" : journey}`,
    takesTime ? period(plan, move) : plan.clock.say(move.t0),
    course(move),
  ];
}

function work({ pile, load }: Pass) {
  if (!load) return `reclaims ${pile.name}`;
  return load.kind === "delivery"
    ? `stacks ${load.name} on ${pile.name}`
    : `reclaims ${load.name} from ${pile.name}`;
}

function passLines(plan: Plan, pass: Pass): Lines {
  const { machine, pile, load } = pass;
  return [
    `${machine.name} ${work(pass)}`,
    period(plan, pass),
    course(pass) + onPad(pile),
    ...cargo(load ?? pile),
    pile.level && `Leaves ${usageAt(pile.level, pass.t1)}`,
  ];
}

function pileLines(plan: Plan, pile: Pile): Lines {
  const { level, stock, deliveries, passes, stacking, life } = pile;
  const tonnes = (all: Pass[]) =>
    `${figure(all.reduce((sum, pass) => sum + (pass.load?.tonnes ?? 0), 0))} t`;
  return [
    pile.name,
    pile.pad && course(pile) + onPad(pile),
    ...cargo(pile),
    (level || stock > 0) && `${level ? "Dedicated. " : ""}At first: ${figure(stock)} t`,
    level?.limit && `Capacity: ${figure(level.limit)} t`,
    deliveries.length && `Deliveries: ${deliveries.length}, of ${tonnes(deliveries)} in all`,
    level && passes.length && `Parcels: ${passes.length}, of ${tonnes(passes)} in all`,
    (life.p0 < pile.p0 || life.p1 > pile.p1) && `Holds the ground ${course(life).toLowerCase()}`,
    stacking && `Stacked: ${period(plan, { t0: stacking[0], t1: stacking[1] })}`,
    stacking && pile.draw && `Draws ${figure(Math.round(pile.draw))} t/h`,
    pile.ready > Math.max(0, stacking?.[1] ?? 0) && `Ready: ${plan.clock.say(pile.ready)}`,
    ...passes.slice(0, level ? 0 : 4).map((pass) => `${pass.machine.name}: ${period(plan, pass)}`),
  ];
}

function visitLines(plan: Plan, visit: Visit): Lines {
  const { clock, data } = plan;
  return [
    visit.name,
    `Arrives: ${clock.say(visit.eta)}`,
    visit.loaded && `Loaded before the plan: ${duration(visit.loaded)}`,
    `${data.berths[visit.berth]}: ${period(plan, visit)}`,
    data.hasSailings &&
      `Sails: ${clock.say(visit.sails)}${visit.tide && `, on tide ${visit.tide}`}`,
    visit.deadline !== null && `Deadline: ${clock.say(visit.deadline)}`,
    visit.weight !== 1 && `Weight: ${figure(visit.weight)}`,
    `Delay: ${duration(visit.delay)}`,
    ...visit.waits.map((wait, cause) => wait > 0 && `${duration(wait)} ${data.causes[cause]}`),
  ];
}
