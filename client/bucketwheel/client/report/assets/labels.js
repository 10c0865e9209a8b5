// Finding room for labels, as charts/labels.py does: a label may cover a thin line if it must,
// but never a bold one or another label.

class Room {
  static CELL = 2;
  static TAKEN = 10000;

  constructor(left, top, width, height) {
    Object.assign(this, { left, top });
    this.columns = Math.floor(width / Room.CELL);
    this.rows = Math.floor(height / Room.CELL);
    this.costs = new Uint16Array(this.columns * this.rows);
  }

  addLine([x0, y0, x1, y1], bold) {
    const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / Room.CELL), 4000) || 1;
    for (let step = 0; step <= steps; step++) {
      const cell = this.cellAt(x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps);
      if (cell >= 0) this.costs[cell] = Math.max(this.costs[cell], bold ? Room.TAKEN : 1);
    }
  }

  // Takes the clearest place at that distance from a line, if any is left.
  claim(ends, width, height, distance) {
    let best;
    for (const place of placesBeside(ends, width, height, distance)) {
      const cells = this.cellsUnder(place.x, place.y, width, height);
      const cost = cells?.reduce((sum, cell) => sum + this.costs[cell], 0) ?? Infinity;
      if (cost < (best?.cost ?? Room.TAKEN)) best = { ...place, cells, cost };
      if (cost === 0) break;
    }
    best?.cells.forEach((cell) => { this.costs[cell] = Room.TAKEN; });
    return best;
  }

  cellAt(x, y) {
    const column = Math.floor((x - this.left) / Room.CELL);
    const row = Math.floor((y - this.top) / Room.CELL);
    const inside = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return inside ? row * this.columns + column : -1;
  }

  cellsUnder(x, y, width, height) {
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

function* placesBeside([x0, y0, x1, y1], width, height, distance) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = length ? [(y1 - y0) / length, (x0 - x1) / length] : [0, -1];
  const reach = distance + (Math.abs(dx) * width + Math.abs(dy) * height) / 2;
  for (const share of [0.5, 0.25, 0.75]) {
    const anchor = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
    for (const way of [reach, -reach]) yield { anchor, x: anchor[0] + way * dx, y: anchor[1] + way * dy };
  }
  const [upper, lower] = [[x0, y0], [x1, y1]].sort((a, b) => a[1] - b[1]);
  yield { anchor: upper, x: upper[0], y: upper[1] - distance - height / 2 };
  yield { anchor: lower, x: lower[0], y: lower[1] + distance + height / 2 };
}

const MOST_LABELS = 120;

// In a crowd, labels stand off from the line and point at their pass.
function drawLabels(layer, panel, moves, stops, crowded) {
  const room = new Room(layout.left, panel.top, layout.right - layout.left, panel.height);
  panel.labels = [];
  moves.forEach((move) => room.addLine(endsOf(move, panel), Boolean(move.pile)));
  const longest = moves.filter((move) => move.pile).sort((a, b) => (b.t1 - b.t0) - (a.t1 - a.t0));
  for (const stretch of [...stops.slice(0, MOST_LABELS), ...longest.slice(0, MOST_LABELS)]) {
    const { pile, machine } = stretch;
    const text = pile ? shortened(pile.name, 16) : `${shortened(machine.name, 12)} down`;
    const [margin, distance] = crowded ? [12, 12] : [2, pile ? 5 : 9];
    const shown = endsOf(shownPart(stretch), panel);
    const spot = room.claim(shown, textWidth(text) + margin, 12 + margin / 2, distance);
    if (!spot) continue;
    panel.labels.push({ stretch, x: spot.x, y: spot.y, width: textWidth(text) });
    if (crowded) {
      const tip = [spot.x, spot.y].map((value, axis) => (value + spot.anchor[axis]) / 2);
      addPath(layer, "leader", [line(...spot.anchor, ...tip)]);
    }
    addText(layer, spot.x, spot.y, text, `label side${machine.side}`);
  }
}

function shownPart(stretch) {
  const [t0, t1] = [stretch.t0, stretch.t1].map((time) => clamp(time, ...view.times));
  return t1 > t0 ? { t0, t1, p0: positionIn(stretch, t0), p1: positionIn(stretch, t1) } : stretch;
}
