// One pad through time: its stockpiles in three shades and its closures, under the machines' tracks.

import type { Layout, Panel } from "./layout";
import type { Stretch } from "./spans";
import { addPath, addText, fitted, pixel, textWidth } from "./svg";
import { isPass, type Pad, PHASES, type Pile } from "./things";
import { drawDowntimes, drawRoute } from "./tracks";
import { shortened } from "./wording";

// Pixels of width for each pass, below which the journeys between them would hide the stockpiles.
const ROOM_FOR_JOURNEYS = 3;

export function drawPad(layout: Layout, panel: Panel, pad: Pad) {
  const { shows } = layout.view;
  const plot = layout.plot(panel);
  const addAreas = (kind: string, areas: Stretch[]) =>
    addPath(
      plot,
      kind,
      areas.map((area) => layout.boxOf(area, panel)),
    );
  plot.classList.add("pad");
  addAreas("ground", [{ t0: -Infinity, t1: Infinity, p0: 0, p1: layout.plan.data.padLength }]);
  addAreas("closed", pad.closures.filter(shows));
  const piles = pad.piles.filter((pile) => shows(pile.life));
  const passing = piles.filter((pile) => !pile.level);
  addAreas(
    "dedicated",
    piles.filter((pile) => pile.level).map((pile) => pile.life),
  );
  for (const phase of PHASES) {
    addAreas(
      `phase ${phase}`,
      passing.map((pile) => pile.phases[phase]).filter((span) => span.t1 > span.t0 && shows(span)),
    );
  }
  addAreas(
    "seam",
    passing.map((pile) => pile.life).filter(({ p0, p1 }) => panel.y(p0) - panel.y(p1) > 3),
  );
  drawTracks(layout, plot, panel);
  for (const pile of piles) labelPile(layout, plot, panel, pile);
  titlePad(layout, panel, pad);
}

function drawTracks(layout: Layout, plot: Element, panel: Panel) {
  const moves = panel.machines.flatMap((machine) => machine.moves.filter(layout.view.shows));
  const room = (layout.right - layout.left) / moves.filter(isPass).length;
  // Trains send machines to and fro so often that their journeys need more room.
  const isRoomy = room >= ROOM_FOR_JOURNEYS * (layout.plan.hasDeliveries ? 4 : 1);
  const shown = isRoomy ? moves : moves.filter((move) => move.pile?.pad === panel.pad);
  plot.classList.toggle("crowded", room < 12);
  plot.classList.toggle("packed", room < ROOM_FOR_JOURNEYS);
  const stops = drawDowntimes(layout, plot, panel);
  for (const machine of panel.machines) drawRoute(layout, plot, panel, machine, shown);
  panel.shown = [...stops, ...shown];
}

function labelPile(layout: Layout, plot: Element, panel: Panel, { name, life, phases }: Pile) {
  const [left, bottom, right, top] = layout.endsOf(
    layout.view.clipped({ ...life, t1: phases.reclaiming.t0 }),
    panel,
  );
  // Paper is sharper than a screen, and cannot be zoomed.
  const [smallest, largest] = layout.printing ? [5, 8] : [7, 11];
  const size = Math.min(largest, Math.floor(bottom - top + 0.5));
  const text = size >= smallest && fitted(name, right - left - 4, size);
  const kind =
    layout.plan.hasDeliveries || layout.plan.levels.length ? "pile-name haloed" : "pile-name";
  if (text) addText(plot, pixel((left + right) / 2), pixel((top + bottom) / 2), text, kind, size);
}

function titlePad(layout: Layout, { machines, top }: Panel, pad: Pad) {
  const { svg, left } = layout;
  const limit = layout.narrow ? 8 : 24;
  const title = `Pad ${shortened(pad.name, limit)}`;
  addText(svg, left, top - 8, title, "pad-name start");
  if (pad.stream) {
    addText(
      svg,
      left + textWidth(title, 13.5) + 8,
      top - 8,
      `stream ${shortened(pad.stream, limit)}`,
      "tick start",
    );
  }
  let right = layout.right;
  for (const { name, livery } of machines.toReversed()) {
    const text = shortened(name, Math.min(limit, 12));
    addText(svg, right, top - 8, text, `name end ${livery}`);
    right -= textWidth(text, 14.5) + 8;
  }
}
