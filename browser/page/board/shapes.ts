// The outlines of a plan's things on the chart: for the selection, the pins and what is dragged.

import { type Layout, rowMiddle } from "../../chart/layout";
import { clamp, type Stretch } from "../../chart/spans";
import { box, line, type Point } from "../../chart/svg";
import type { Pad, Pass, Visit } from "../../chart/things";
import type { Subject } from "./drawing";

/** Where a stockpile is drawn: through time on its pad's panel, or else in its pad's column. */
function pileCorners(layout: Layout, pad: Pad, ground: Stretch) {
  const panel = layout.panelOf(pad.rails[0], pad);
  const [bottom, top] = [ground.p0, ground.p1].map((end) =>
    panel.y(clamp(end, ...layout.view.positions)),
  );
  const column = layout.padsLeft + pad.rails[0].pads.indexOf(pad) * layout.padWidth;
  const [left, right] = panel.pad
    ? layout.xsOf(layout.view.clipped(ground))
    : [column, column + layout.padWidth - 2];
  return { left, right, top, bottom };
}

export function pileShape(layout: Layout, pad: Pad, ground: Stretch) {
  const { left, right, top, bottom } = pileCorners(layout, pad, ground);
  return box(left, top, right, bottom);
}

export function passShapes(layout: Layout, pass: Pass) {
  if (!layout.view.showsTime(pass)) return [];
  const bar = layout.barOf(
    pass,
    layout.machineRows,
    layout.plan.machines.indexOf(pass.machine),
    0.46,
  );
  const panel = layout.panelOf(pass.machine.rail, pass.pile.pad);
  return layout.view.shows(pass)
    ? [bar, line(...layout.endsOf(layout.view.clipped(pass), panel))]
    : [bar];
}

export const visitShape = (layout: Layout, visit: Visit) =>
  layout.barOf(visit, layout.berths, visit.berth, 0.46);

export function shapesOf(layout: Layout, { kind, thing }: Subject): string[] {
  if (kind === "pass") return passShapes(layout, thing);
  if (kind === "vessel") return layout.view.showsTime(thing) ? [visitShape(layout, thing)] : [];
  return thing.pad && layout.view.shows(thing.life)
    ? [pileShape(layout, thing.pad, thing.life)]
    : [];
}

/** Where its pin is stuck in, if it is in view. */
export function cornerOf(layout: Layout, subject: Subject): Point | undefined {
  if (!shapesOf(layout, subject).length) return undefined;
  const { kind, thing } = subject;
  if (kind === "pile") {
    const corners = thing.pad && pileCorners(layout, thing.pad, thing.life);
    return corners && { x: corners.left, y: corners.top };
  }
  const [rows, row] =
    kind === "pass"
      ? [layout.machineRows, layout.plan.machines.indexOf(thing.machine)]
      : [layout.berths, thing.berth];
  return { x: layout.xsOf(thing)[0], y: rowMiddle(rows, row - 0.3) };
}
