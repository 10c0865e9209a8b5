// Finding room for labels, as charts/labels.py does: a label may cover a thin line if it must,
// but never a bold one or another label.

import type { Layout, Panel } from "./layout";
import { clamp, positionIn, type Stretch } from "./spans";
import { addPath, addText, type Ends, line, type Point, textWidth } from "./svg";
import { type Downtime, isPass, type Move } from "./things";
import type { View } from "./view";
import { shortened } from "./wording";

const CELL = 2;
const TAKEN = 10000;
const MOST_LABELS = 120;

interface Spot extends Point {
  anchor: Point;
}

class Room {
  private readonly columns: number;
  private readonly rows: number;
  private readonly costs: Uint16Array;

  constructor(
    private readonly left: number,
    private readonly top: number,
    width: number,
    height: number,
  ) {
    this.columns = Math.floor(width / CELL);
    this.rows = Math.floor(height / CELL);
    this.costs = new Uint16Array(this.columns * this.rows);
  }

  addLine([x0, y0, x1, y1]: Ends, bold: boolean) {
    const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL), 4000) || 1;
    for (let step = 0; step <= steps; step++) {
      const cell = this.cellAt(x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps);
      if (cell >= 0) this.costs[cell] = Math.max(this.costs[cell], bold ? TAKEN : 1);
    }
  }

  /** Takes the clearest place at that distance from a line, if any is left. */
  claim(ends: Ends, width: number, height: number, distance: number): Spot | undefined {
    let best: { spot: Spot; cells: number[]; cost: number } | undefined;
    for (const spot of spotsBeside(ends, width, height, distance)) {
      const cells = this.cellsUnder(spot, width, height);
      if (!cells) continue;
      const cost = cells.reduce((sum, cell) => sum + this.costs[cell], 0);
      if (cost < (best?.cost ?? TAKEN)) best = { spot, cells, cost };
      if (cost === 0) break;
    }
    for (const cell of best?.cells ?? []) this.costs[cell] = TAKEN;
    return best?.spot;
  }

  private cellAt(x: number, y: number) {
    const column = Math.floor((x - this.left) / CELL);
    const row = Math.floor((y - this.top) / CELL);
    const inside = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return inside ? row * this.columns + column : -1;
  }

  private cellsUnder({ x, y }: Point, width: number, height: number) {
    const first = this.cellAt(x - width / 2, y - height / 2);
    const last = this.cellAt(x + width / 2, y + height / 2);
    if (first < 0 || last < 0) return undefined;
    const across = (last - first) % this.columns;
    const cells = [];
    for (let start = first; start <= last; start += this.columns) {
      for (let cell = start; cell <= start + across; cell++) cells.push(cell);
    }
    return cells;
  }
}

function* spotsBeside(
  [x0, y0, x1, y1]: Ends,
  width: number,
  height: number,
  distance: number,
): Generator<Spot> {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = length ? [(y1 - y0) / length, (x0 - x1) / length] : [0, -1];
  const reach = distance + (Math.abs(dx) * width + Math.abs(dy) * height) / 2;
  for (const share of [0.5, 0.25, 0.75]) {
    const anchor = { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0) };
    for (const way of [reach, -reach])
      yield { anchor, x: anchor.x + way * dx, y: anchor.y + way * dy };
  }
  const [upper, lower] = [
    { x: x0, y: y0 },
    { x: x1, y: y1 },
  ].sort((a, b) => a.y - b.y);
  yield { anchor: upper, x: upper.x, y: upper.y - distance - height / 2 };
  yield { anchor: lower, x: lower.x, y: lower.y + distance + height / 2 };
}

/** In a crowd, labels stand off from the line and point at their pass. */
export function drawLabels(
  layout: Layout,
  layer: Element,
  panel: Panel,
  moves: Move[],
  stops: Downtime[],
  crowded: boolean,
) {
  const room = new Room(layout.left, panel.top, layout.right - layout.left, panel.height);
  for (const move of moves) room.addLine(layout.endsOf(move, panel), isPass(move));
  const longest = moves.filter(isPass).sort((a, b) => b.t1 - b.t0 - (a.t1 - a.t0));
  for (const stretch of [...stops.slice(0, MOST_LABELS), ...longest.slice(0, MOST_LABELS)]) {
    const { pile, machine } = stretch;
    const text = pile ? shortened(pile.name, 16) : `${shortened(machine.name, 12)} down`;
    const [margin, distance] = crowded ? [12, 12] : [2, pile ? 5 : 9];
    const shown = layout.endsOf(shownPart(layout.view, stretch), panel);
    const spot = room.claim(shown, textWidth(text) + margin, 12 + margin / 2, distance);
    if (!spot) continue;
    const { x, y, anchor } = spot;
    panel.labels.push({ stretch, x, y, width: textWidth(text) });
    if (crowded)
      addPath(layer, "leader", [line(anchor.x, anchor.y, (x + anchor.x) / 2, (y + anchor.y) / 2)]);
    addText(layer, x, y, text, `label side${machine.side}`);
  }
}

function shownPart(view: View, stretch: Stretch): Stretch {
  const [t0, t1] = [stretch.t0, stretch.t1].map((time) => clamp(time, ...view.times));
  return t1 > t0 ? { t0, t1, p0: positionIn(stretch, t0), p1: positionIn(stretch, t1) } : stretch;
}
