// The note that describes a thing, and its highlight on the chart.

import { describe } from "./descriptions";
import type { Layout } from "./layout";
import type { Plan } from "./plan";
import { clamp } from "./spans";
import { add, addPath, line, type Point } from "./svg";
import type { Downtime, Move, Pile, Thing } from "./things";

function stretchesOf(thing: Thing): (Move | Downtime)[] {
  if (thing.kind === "move" || thing.kind === "downtime") return [thing];
  return thing.kind === "pile" && !thing.level ? thing.passes : [];
}

// A vessel lights up its cargo.
function pilesOf(thing: Thing): Pile[] {
  if (thing.kind === "visit") return thing.cargo;
  return thing.kind === "pile" ? [thing] : [];
}

/** A move that is no pass shows on each pad of its rail, so `near` says which is meant. */
export function drawHighlight(layout: Layout, layer: Element, thing: Thing, near?: Point) {
  const { shows } = layout.view;
  const lines = stretchesOf(thing)
    .filter(shows)
    .map((move) => {
      const pad = (move.pile ?? (near && layout.panelAt(near.y)))?.pad;
      return line(...layout.endsOf(move, layout.panelOf(move.machine.rail, pad)));
    });
  addPath(layer, "picked", lines);
  const piles = layout.plan.data.byPad ? pilesOf(thing) : [];
  addPath(
    layer,
    "outlined",
    piles.flatMap(({ pad, life }) =>
      pad && shows(life) ? layout.boxOf(life, layout.panels[pad.index]) : [],
    ),
  );
}

/** Above a point of the window, or else below it. The note is placed against the document. */
export function showNote(note: HTMLElement, plan: Plan, thing: Thing, { x, y }: Point) {
  note.replaceChildren();
  for (const text of describe(plan, thing)) add(note, "p").textContent = text;
  // Measured at the left edge, where the page does not squeeze it.
  note.style.left = "0";
  const { offsetWidth: width, offsetHeight: height } = note;
  const left = clamp(x - width / 2, 4, document.documentElement.clientWidth - width - 4);
  note.style.left = `${scrollX + left}px`;
  note.style.top = `${scrollY + (y - height - 16 > 0 ? y - height - 16 : y + 20)}px`;
}
