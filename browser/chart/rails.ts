// One rail through time, with its pads beside the axis: for yards whose stockpiles stay put.

import { drawLabels } from "./labels";
import type { Layout, Panel } from "./layout";
import { clamp, overlaps } from "./spans";
import { add, addPath, addText, addWindow, box, fitted, line, seamed, textWidth } from "./svg";
import { isPass, type Pad, stateAt } from "./things";
import { drawDowntimes, drawRoute } from "./tracks";
import { shortened } from "./wording";

export function drawRail(layout: Layout, panel: Panel) {
  panel.rails[0].pads.forEach((pad, column) => {
    drawPad(layout, panel, pad, column);
  });
  drawTracks(layout, panel);
  nameMachines(layout, panel);
}

function drawPad(layout: Layout, { y, top, height }: Panel, pad: Pad, column: number) {
  const { svg, view, padWidth } = layout;
  const left = layout.padsLeft + column * padWidth;
  const right = left + padWidth - 2;
  addText(
    svg,
    (left + right) / 2,
    top - 10,
    layout.padTitle(pad.name, Math.max(3, Math.floor(padWidth / 7))),
    "small",
  );
  const strip = addWindow(svg, left, top, padWidth, height);
  addPath(strip, "ground", [box(left, y(0), right, y(layout.plan.data.padLength))]);
  const piles = pad.piles.filter((pile) => overlaps(pile.p0, pile.p1, view.positions));
  const partial = piles.filter(({ life, p0, p1 }) => life.p0 < p0 || life.p1 > p1);
  addPath(
    strip,
    "footprint",
    partial.map(({ life }) => box(left, y(life.p0), right, y(life.p1))),
  );
  for (const side of [0, 1, null]) {
    const spans = piles
      .filter((pile) => pile.side === side)
      .map((pile) => seamed(y(pile.p0), y(pile.p1)));
    addPath(
      strip,
      `pile side${side}`,
      spans.map(([low, high]) => box(left, low, right, high)),
    );
  }
  for (const pile of piles) {
    const [low, high] = [pile.p0, pile.p1].map((end) => y(clamp(end, ...view.positions)));
    const text = low - high >= 9 && fitted(pile.name, padWidth - 4, 10);
    if (text) addText(strip, (left + right) / 2, (low + high) / 2, text, "small");
  }
}

function drawTracks(layout: Layout, panel: Panel) {
  const { shows } = layout.view;
  const plot = layout.plot(panel);
  const moves = panel.machines.flatMap((machine) => machine.moves.filter(shows));
  const crowded = moves.filter(isPass).length > (layout.right - layout.left) / 9;
  plot.classList.toggle("crowded", crowded);
  const stops = drawDowntimes(layout, plot, panel);
  for (const machine of panel.machines) {
    const group = drawRoute(layout, plot, panel, machine, moves);
    // Without a dot at each end, two passes in a row would look like one.
    const dotted = crowded
      ? []
      : machine.passes.filter(shows).map((move) => layout.endsOf(move, panel));
    addPath(
      group,
      "ends",
      dotted.map(([x0, y0, x1, y1]) => line(x0, y0, x0, y0) + line(x1, y1, x1, y1)),
    );
  }
  drawLabels(layout, plot, panel, moves, stops, crowded);
  panel.shown = [...stops, ...moves];
}

// At the end of each line, moved apart if the machines end side by side. A narrow page has no
// margin for that, so there the names stand above the panel.
function nameMachines(layout: Layout, { machines, y, top }: Panel) {
  const { svg, view } = layout;
  const ends = machines.map((machine) =>
    y(clamp(stateAt(machine, view.times[1]).position, ...view.positions)),
  );
  const shortfall = ends.length > 1 ? Math.max(0, 15 - Math.abs(ends[1] - ends[0])) : 0;
  let left = layout.left;
  for (const { name, side } of machines) {
    const text = shortened(name, 12);
    if (layout.narrow) {
      const sample = add(svg, "g", { class: `side${side}` });
      for (const kind of ["rim", "pass"])
        addPath(sample, kind, [line(left + 6, top - 10, left + 18, top - 10)]);
      addText(sample, left + 25, top - 10, text, "name start");
      left += 40 + textWidth(text, 14);
    } else {
      addText(
        svg,
        layout.right + 5,
        ends[side] + (0.5 - side) * shortfall,
        text,
        `name start side${side}`,
      );
    }
  }
}
