// What lies under the pointer.

import { isIn, type Layout, type Panel, rowAt } from "./layout";
import type { Plan } from "./plan";
import { clamp, during, overlaps, type Span, type Stretch } from "./spans";
import type { Point } from "./svg";
import type { Downtime, Move, Pad, Thing } from "./things";

/** `reach` is how many pixels a line may be missed by. */
export function thingAt(layout: Layout, point: Point, reach: number): Thing | undefined {
  const { x, y } = point;
  const time = layout.x.invert(x);
  if (isIn(layout.berths, y)) return thingAtQuay(layout.plan, rowAt(layout.berths, y), time);
  if (isIn(layout.machineRows, y)) return thingInMachineRow(layout, point, reach);
  const strip = layout.strips.find((each) => isIn(each, y));
  if (strip)
    return { kind: "usage", usage: strip.usage, time: clamp(time, ...layout.view.shownSpan) };
  const panel = layout.panelAt(y);
  if (!panel) return undefined;
  const isNear = (place?: Point) => place && Math.hypot(place.x - x, place.y - y) <= 10;
  const marked = panel.badges.find(({ badge }) => isNear(badge)) ?? panel.badges.find(isNear);
  if (marked) return marked.mark;
  if (panel.pad) return thingOnPad(layout, panel, panel.pad, point, reach);
  if (x < layout.left - 4) {
    const position = panel.y.invert(y);
    return layout.padAt(point)?.piles.find((pile) => pile.p0 <= position && position <= pile.p1);
  }
  const label = panel.labels.find(
    (spot) => Math.abs(spot.x - x) <= spot.width / 2 && Math.abs(spot.y - y) <= 6,
  );
  return label?.stretch ?? nearestStretch(layout, panel, point, reach);
}

function thingAtQuay(plan: Plan, row: number, time: number) {
  const vessel = plan.visits.find(
    ({ berth, t0, sails }) => berth === row && during({ t0, t1: sails }, time),
  );
  const others = [...plan.outages, ...plan.idleBerths, ...plan.tideWindows];
  return vessel ?? others.find((span) => span.berth === row && during(span, time));
}

function thingInMachineRow(layout: Layout, { x, y }: Point, reach: number) {
  const { passes, downtimes } = layout.plan.machines[rowAt(layout.machineRows, y)];
  const distance = ({ t0, t1 }: Span) => Math.max(0, layout.x(t0) - x, x - layout.x(t1));
  const near = [...passes, ...downtimes].filter(
    (span) => x >= layout.left && distance(span) < reach / 2,
  );
  return near.sort((a, b) => distance(a) - distance(b)).at(0);
}

// Tracks run over the stockpiles everywhere, so there only a pass wins against the ground under it.
function thingOnPad(layout: Layout, panel: Panel, pad: Pad, point: Point, reach: number) {
  const [time, position] = [layout.x.invert(point.x), panel.y.invert(point.y)];
  if (!overlaps(time, time, layout.view.shownSpan)) return undefined;
  const covers = (area: Stretch) =>
    during(area, time) && area.p0 <= position && position <= area.p1;
  const ground = pad.piles.find((pile) => covers(pile.life)) ?? pad.closures.find(covers);
  const stretch = nearestStretch(layout, panel, point, ground ? 1 : reach);
  return !ground || stretch?.pile === ground || stretch?.kind === "downtime" ? stretch : ground;
}

// Passes and downtimes are wider than other moves, and win a close call.
function nearestStretch(layout: Layout, panel: Panel, { x, y }: Point, reach: number) {
  let nearest: Move | Downtime | undefined;
  let least = reach;
  for (const stretch of panel.shown) {
    const [x0, y0, x1, y1] = layout.endsOf(stretch, panel);
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const share = clamp(along || 0, 0, 1);
    const halfWidth = stretch.pile || stretch.kind === "downtime" ? 3 : 0;
    const distance = Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y) - halfWidth;
    if (distance < least) [nearest, least] = [stretch, distance];
  }
  return nearest;
}
