// Where a dragged thing would land. These only snap and aim: the rules are the checker's.

import { isIn, type Layout, rowAt } from "../../chart/layout";
import { clamp, extent, type Span } from "../../chart/spans";
import type { Point } from "../../chart/svg";
import { figure } from "../../chart/wording";
import type { Edit } from "../server/commands";
import type { Drawing, Subject } from "./drawing";
import { passShapes, pileShape, visitShape } from "./shapes";

/** Pixels along one axis that count as a slip of the hand. */
const STEADY = 7;
const ROUND_MINUTES = [0.1, 1, 5, 15, 30, 60];

export interface Landing {
  /** Absent if nothing would change. */
  edit?: Edit;
  shapes: string[];
  words: string;
}

type Of<Kind> = Extract<Subject, { kind: Kind }>;
type Aim = (to: Point) => Landing;

/** Nothing, if the yard leaves it no freedom. */
export function aimFor(
  drawing: Drawing,
  layout: Layout,
  subject: Subject,
  from: Point,
): Aim | undefined {
  if (subject.kind === "pile") return aimPile(drawing, layout, subject, from);
  if (subject.kind === "pass") return aimPass(drawing, layout, subject, from);
  return aimVessel(drawing, layout, subject, from);
}

const snapped = (value: number, step: number, origin = 0) =>
  Number((origin + Math.round((value - origin) / step) * step).toFixed(6));
const later = <Moved extends Span>(span: Moved, minutes: number) => ({
  ...span,
  t0: span.t0 + minutes,
  t1: span.t1 + minutes,
});
const ifAny = (edit: Edit) =>
  Object.values(edit).filter((value) => value !== undefined).length > 2 ? edit : undefined;

/** The new time, as round as a pixel allows, or nothing if the hand has not moved that way. */
function timeAfter(layout: Layout, was: number, from: Point, to: Point): number | undefined {
  if (Math.abs(to.x - from.x) < STEADY) return undefined;
  const aPixel = extent(layout.view.times) / (layout.right - layout.left);
  const step = ROUND_MINUTES.find((minutes) => minutes >= aPixel) ?? 60;
  return Math.max(0, snapped(was + (to.x - from.x) * aPixel, step));
}

function aimPile(
  drawing: Drawing,
  layout: Layout,
  subject: Of<"pile">,
  from: Point,
): Aim | undefined {
  const { handles, plan } = drawing;
  const { thing: pile, id } = subject;
  const [movesPlace, movesStacking] = [
    drawing.isOpen("place", subject),
    drawing.isOpen("stacking", subject),
  ];
  const home = pile.pad;
  if (!home || !(movesPlace || movesStacking)) return undefined;
  const positionAt = (pad: typeof home, y: number) => layout.panelOf(pad.rails[0], pad).y.invert(y);
  const { pad: givenPad, earliestStack } = handles.stockpiles[pile.index];
  const length = pile.p1 - pile.p0;
  const lastStart =
    Math.floor((plan.data.padLength - length) / handles.positionStep + 1e-9) * handles.positionStep;
  const onGrid = (minute: number) => {
    const { stackStep: step, stackOrigin: origin } = handles;
    if (!step) return Math.max(minute, earliestStack);
    return Math.max(
      snapped(minute, step, origin),
      origin + Math.ceil((earliestStack - origin) / step) * step,
    );
  };
  let pad = home;
  return (to) => {
    if (movesPlace && !givenPad) pad = layout.padAt(to) ?? pad;
    const isMoved = movesPlace && (pad !== home || Math.abs(to.y - from.y) >= STEADY);
    const aimed = pile.p0 + positionAt(pad, to.y) - positionAt(home, from.y);
    const start = isMoved ? snapped(clamp(aimed, 0, lastStart), handles.positionStep) : pile.p0;
    const was = pile.stacking?.[0];
    const dragged =
      movesStacking && was !== undefined ? timeAfter(layout, was, from, to) : undefined;
    const stacking = dragged === undefined || onGrid(dragged) === was ? undefined : onGrid(dragged);
    const ground = {
      t0: stacking ?? pile.life.t0,
      t1: Math.max(pile.life.t1, stacking ?? 0),
      p0: start,
      p1: start + length,
    };
    return {
      edit: ifAny({
        kind: "pile",
        id,
        pad: pad === home ? undefined : handles.pads[pad.index],
        start: start === pile.p0 ? undefined : start,
        stacking,
      }),
      shapes: [pileShape(layout, pad, ground)],
      words: `Pad ${pad.name} at ${figure(start)} m${stacking === undefined ? "" : `, stacked from ${plan.clock.say(stacking)}`}`,
    };
  };
}

function aimPass(
  drawing: Drawing,
  layout: Layout,
  subject: Of<"pass">,
  from: Point,
): Aim | undefined {
  const { thing: pass, id } = subject;
  if (!drawing.isOpen("time", subject)) return undefined;
  const able = drawing.isOpen("machine", subject) ? drawing.machinesFor(pass) : [];
  return (to) => {
    const under = isIn(layout.machineRows, to.y)
      ? drawing.plan.machines[rowAt(layout.machineRows, to.y)]
      : undefined;
    const machine = able.find((each) => each === under) ?? pass.machine;
    const start = timeAfter(layout, pass.t0, from, to);
    return {
      edit: ifAny({
        kind: "pass",
        id,
        start,
        machine: machine === pass.machine ? undefined : drawing.machineId(machine),
      }),
      shapes: passShapes(layout, { ...later(pass, (start ?? pass.t0) - pass.t0), machine }),
      words: `${machine.name}, from ${drawing.plan.clock.say(start ?? pass.t0)}`,
    };
  };
}

function aimVessel(
  drawing: Drawing,
  layout: Layout,
  subject: Of<"vessel">,
  from: Point,
): Aim | undefined {
  const { thing: visit, id } = subject;
  const { berths } = drawing.handles;
  const fits = drawing.isOpen("berth", subject) ? drawing.berthsFor(visit) : [];
  const movesTime = drawing.loadingOf(visit).every((pass) => drawing.isOpen("time", pass));
  if (!fits.length && !movesTime) return undefined;
  return (to) => {
    const under = clamp(rowAt(layout.berths, to.y), 0, berths.length - 1);
    const row = fits.includes(berths[under]) ? under : visit.berth;
    const start = movesTime ? timeAfter(layout, visit.t0, from, to) : undefined;
    return {
      edit: ifAny({
        kind: "vessel",
        id,
        start,
        berth: row === visit.berth ? undefined : berths[row],
      }),
      shapes: [visitShape(layout, { ...later(visit, (start ?? visit.t0) - visit.t0), berth: row })],
      words: `${drawing.plan.quayRows[row]}, from ${drawing.plan.clock.say(start ?? visit.t0)}`,
    };
  };
}
