// One pad through time: its stockpiles in three shades and its closures, under the machines' tracks.

// Pixels of width for each pass, below which the journeys between them would hide the stockpiles.
const ROOM_FOR_JOURNEYS = 3;

const boxOf = (stretch, panel) => box(...endsOf(shownTimes(stretch), panel));
const shownTimes = (stretch) => ({ ...stretch, t0: clamp(stretch.t0, ...shownSpan()), t1: clamp(stretch.t1, ...shownSpan()) });

function drawPadThroughTime(panel) {
  const { pad } = panel;
  const plot = plotWindow(chart, panel.top, panel.height);
  plot.classList.add("pad");
  const ground = { t0: -Infinity, t1: Infinity, p0: 0, p1: data.padLength };
  addPath(plot, "ground", [boxOf(ground, panel)]);
  panel.closures = pad.closures.filter(inView);
  addPath(plot, "closed", panel.closures.map((closure) => boxOf(closure, panel)));
  panel.piles = pad.piles.filter((pile) => inView(pile.life));
  const passing = panel.piles.filter((pile) => !pile.level);
  addPath(plot, "dedicated", panel.piles.filter((pile) => pile.level).map((pile) => boxOf(pile.life, panel)));
  for (const phase of PHASES) {
    const spans = passing.map((pile) => pile.phases[phase]).filter((span) => span.t1 > span.t0 && inView(span));
    addPath(plot, `phase ${phase}`, spans.map((span) => boxOf(span, panel)));
  }
  const rimmed = passing.filter(({ life }) => panel.y(life.p0) - panel.y(life.p1) > 3);
  addPath(plot, "seam", rimmed.map((pile) => boxOf(pile.life, panel)));
  drawTracksOverPad(plot, panel);
  panel.piles.forEach((pile) => labelPile(plot, panel, pile));
  panel.labels = [];
  titlePad(panel);
}

function drawTracksOverPad(plot, panel) {
  const moves = panel.machines.flatMap((machine) => machine.moves.filter(inView));
  const room = (layout.right - layout.left) / moves.filter((move) => move.pile).length;
  const isHere = (move) => move.pile?.pad === panel.pad;
  // Trains send machines to and fro so often that their journeys need more room.
  const shown = room >= ROOM_FOR_JOURNEYS * (hasDeliveries ? 4 : 1) ? moves : moves.filter(isHere);
  plot.classList.toggle("crowded", room < 12);
  plot.classList.toggle("packed", room < ROOM_FOR_JOURNEYS);
  const stops = drawDowntimes(plot, panel);
  for (const machine of panel.machines) {
    drawRoute(plot, panel, machine, shown, isHere);
  }
  panel.shown = [...stops, ...shown];
}

function labelPile(plot, panel, { name, life, phases }) {
  const [left, bottom, right, top] = endsOf(shownTimes({ ...life, t1: phases.reclaiming.t0 }), panel);
  // Paper is sharper than a screen, and cannot be zoomed.
  const [smallest, largest] = printing ? [5, 8] : [7, 11];
  const size = Math.min(largest, Math.floor(bottom - top + 0.5));
  const text = size >= smallest && fitted(name, right - left - 4, size);
  const kind = hasDeliveries || levels.length ? "pile-name haloed" : "pile-name";
  if (text) addText(plot, pixel((left + right) / 2), pixel((top + bottom) / 2), text, kind).setAttribute("font-size", size);
}

function titlePad({ pad, machines, top }) {
  const limit = layout.narrow ? 8 : 24;
  const title = `Pad ${shortened(pad.name, limit)}`;
  addText(chart, layout.left, top - 8, title, "pad-name start");
  if (pad.stream) {
    const left = layout.left + textWidth(title, 13.5) + 8;
    addText(chart, left, top - 8, `stream ${shortened(pad.stream, limit)}`, "tick start");
  }
  let right = layout.right;
  for (const { name, livery } of machines.toReversed()) {
    const text = shortened(name, Math.min(limit, 12));
    addText(chart, right, top - 8, text, `name end ${livery}`);
    right -= textWidth(text, 14.5) + 8;
  }
}
