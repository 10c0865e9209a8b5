// The machines' tracks and downtimes, on the panel of a rail or of a pad.

import type { Layout, Panel } from "./layout";
import { add, addPath, box, line } from "./svg";
import { isDelivery, type Machine, type Move } from "./things";

export function drawDowntimes(layout: Layout, plot: Element, panel: Panel) {
  const stops = panel.machines.flatMap((machine) => machine.downtimes.filter(layout.view.shows));
  const ends = stops.map((stop) => layout.endsOf(layout.view.clipped(stop), panel));
  addPath(
    plot,
    "band",
    ends.map(([x0, , x1]) => box(x0, panel.top, x1, panel.top + panel.height)),
  );
  addPath(
    plot,
    "downtime",
    ends.map(([x0, y, x1]) => box(x0, y - 6, x1, y + 6)),
  );
  return stops;
}

/** Draws those of the moves that are the machine's, and returns their group. */
export function drawRoute(
  layout: Layout,
  plot: Element,
  panel: Panel,
  machine: Machine,
  moves: Move[],
) {
  const group = add(plot, "g", { class: machine.livery });
  const own = moves.filter((move) => move.machine === machine);
  const isBold = (move: Move) => move.pile && (!panel.pad || move.pile.pad === panel.pad);
  const lines = (chosen: Move[]) => chosen.map((move) => line(...layout.endsOf(move, panel)));
  addPath(group, "track", lines(own.filter((move) => !isBold(move))));
  if (layout.plan.hasDeliveries)
    addPath(group, "delivery", lines(own.filter((move) => isBold(move) && isDelivery(move))));
  const bold = lines(own.filter((move) => isBold(move) && !isDelivery(move)));
  addPath(group, "rim", bold);
  addPath(group, "pass", bold);
  return group;
}
