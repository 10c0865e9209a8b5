// A plan as it is drawn, together with the ids by which commands and pins name its things.

import { Plan } from "../../chart/plan";
import {
  isDelivery,
  type Machine,
  type Pass,
  type Pile,
  type Thing,
  type Visit,
} from "../../chart/things";
import type { Handles, PlanView } from "../server/views";

export type Aspect = "place" | "stacking" | "machine" | "time" | "berth";

/** What can be selected and changed. Its `key` stays the same from one step to the next. */
export type Subject = { key: string; id: string; name: string } & (
  | { kind: "pile"; thing: Pile }
  | { kind: "pass"; thing: Pass }
  | { kind: "vessel"; thing: Visit }
);

const KINDS = { place: "pile", stacking: "pile", machine: "pass", time: "pass", berth: "vessel" };

export const pinOf = (aspect: Aspect, { id }: { id: string }) => `${aspect}:${id}`;

export class Drawing {
  readonly plan: Plan;
  readonly handles: Handles;
  readonly subjects: Subject[];
  private readonly byKey = new Map<string, Subject>();
  private readonly fixed: Set<string>;

  constructor({ data, handles }: NonNullable<PlanView["drawing"]>) {
    const plan = new Plan(data);
    this.plan = plan;
    this.handles = handles;
    this.fixed = new Set(handles.fixed);
    const vessels = handles.vessels.map(({ id }, index): Subject => {
      const thing = plan.visits[index];
      return { kind: "vessel", key: `vessel:${id}`, id, name: thing.name, thing };
    });
    const piles = handles.stockpiles.map(({ id }, index): Subject => {
      const thing = plan.stockpiles[index];
      return { kind: "pile", key: `pile:${id}`, id, name: thing.name, thing };
    });
    const passes = handles.machines.flatMap((machine, row) =>
      machine.passes.map(([id, name], index) => {
        const thing = plan.machines[row].passes[index];
        return { kind: "pass" as const, key: `pass:${id}`, id, name, thing };
      }),
    );
    passes.sort((a, b) => a.thing.t0 - b.thing.t0);
    this.subjects = [...vessels, ...piles, ...passes];
    for (const subject of this.subjects) this.byKey.set(subject.key, subject);
  }

  find(key: string) {
    return this.byKey.get(key);
  }

  subjectOf(thing?: Thing) {
    return this.subjects.find((subject) => subject.thing === thing);
  }

  readPin(pin: string) {
    const aspect = pin.slice(0, pin.indexOf(":")) as Aspect;
    return { aspect, subject: this.find(KINDS[aspect] + pin.slice(aspect.length)) };
  }

  /** Whether the yard leaves this choice to the plan. */
  isOpen(aspect: Aspect, subject: { id: string }) {
    return this.handles.isEditable && !this.fixed.has(pinOf(aspect, subject));
  }

  machineId(machine: Machine) {
    return this.handles.machines[this.plan.machines.indexOf(machine)].id;
  }

  /** Those beside its pad that do its kind of work. */
  machinesFor(pass: Pass): Machine[] {
    return this.plan.machines.filter((machine, row) => {
      const { stacks, reclaims } = this.handles.machines[row];
      return pass.pile.pad?.rails.includes(machine.rail) && (isDelivery(pass) ? stacks : reclaims);
    });
  }

  berthsFor(visit: Visit): string[] {
    const { fits } = this.handles.vessels[this.plan.visits.indexOf(visit)];
    return this.handles.berths.filter((berth) => !fits.length || fits.includes(berth));
  }

  /** The passes that load it. */
  loadingOf(visit: Visit): Subject[] {
    return this.subjects.filter(
      ({ kind, thing }) =>
        kind === "pass" && !isDelivery(thing) && (thing.load ?? thing.pile).vessel === visit.name,
    );
  }
}

const drawings = new WeakMap<object, Drawing>();

export function drawingOf({ drawing }: PlanView): Drawing | undefined {
  if (!drawing) return undefined;
  if (!drawings.has(drawing)) drawings.set(drawing, new Drawing(drawing));
  return drawings.get(drawing);
}
