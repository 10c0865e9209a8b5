// The time-space diagram: a panel for each rail, then the berths, over one time axis.

function drawChart() {
  measureChart();
  const overlay = byId("overlay");
  for (const layer of [chart, overlay]) {
    layer.replaceChildren();
    layer.setAttribute("viewBox", `0 0 ${layout.width} ${layout.bottom + 52}`);
  }
  chart.classList.toggle("zoomed", view.zoom > 1);
  chart.classList.toggle("pans-both-ways", view.zoom > 1 && mostPositionZoom > 1);
  const pattern = { width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  addPath(add(chart, "pattern", { id: "hatch", ...pattern }), "hatching", [line(2, 0, 2, 4)]);
  drawTimeAxis();
  for (const panel of layout.panels) {
    drawPositionAxis(panel);
    panel.rail.pads.forEach((name, column) => drawPad(panel, name, column));
    drawTracks(panel);
    nameMachines(panel);
  }
  drawBerths();
  layout.highlight = addPath(plotWindow(overlay, 0, layout.bottom), "picked", []);
  layout.cursor = add(plotWindow(overlay, 0, layout.bottom), "g");
  layout.panels.forEach(drawMarks);
}

const plotWindow = (layer, top, height) => addWindow(layer, layout.left, top, layout.right - layout.left, height);

function drawTimeAxis() {
  const ticks = timeTicks(view.times, Math.max(2.5, (layout.right - layout.left) / 84));
  const strips = [...layout.panels, layout.berths];
  for (const [minute, ...lines] of ticks) {
    const x = layout.x(minute);
    addPath(chart, "grid", strips.map(({ top, height }) => line(x, top, x, top + height)));
    lines.forEach((text, row) => {
      const centre = Math.min(x, layout.width - textWidth(text) / 2);
      addText(chart, centre, layout.bottom + 12 + 14 * row, text, "tick time");
    });
  }
  const title = data.start === null ? "Time (min)" : "Time (UTC)";
  const below = ticks.some((tick) => tick.length > 2) ? 44 : 32;
  addText(chart, (layout.left + layout.right) / 2, layout.bottom + below, title, "tick");
}

function drawPositionAxis({ y, top, height }) {
  for (const tick of roundTicks(view.positions, height / 34)) {
    addPath(chart, "grid", [line(layout.left, y(tick), layout.right, y(tick))]);
    addText(chart, layout.pads - 6, y(tick), tickLabel(tick), "tick end");
  }
  addText(chart, layout.pads - 6, top - 10, "m", "tick end");
}

function drawPad({ rail, y, top, height }, name, column) {
  const { padWidth } = layout;
  const left = layout.pads + column * padWidth;
  const right = left + padWidth - 2;
  const heading = padTitle(name, Math.max(3, Math.floor(padWidth / 7)));
  addText(chart, (left + right) / 2, top - 10, heading, "small");
  const strip = addWindow(chart, left, top, padWidth, height);
  addPath(strip, "ground", [box(left, y(0), right, y(data.padLength))]);
  const piles = rail.piles.filter((pile) => pile.column === column && overlaps(pile.p0, pile.p1, view.positions));
  for (const side of [0, 1, null]) {
    const spans = piles.filter((pile) => pile.side === side).map((pile) => seamed(y(pile.p0), y(pile.p1)));
    addPath(strip, `pile side${side}`, spans.map(([low, high]) => box(left, low, right, high)));
  }
  for (const pile of piles) {
    const [low, high] = [pile.p0, pile.p1].map((end) => y(clamp(end, ...view.positions)));
    const text = low - high >= 9 && fitted(pile.name, padWidth - 4, 10);
    if (text) addText(strip, (left + right) / 2, (low + high) / 2, text, "small");
  }
}

function drawTracks(panel) {
  const plot = plotWindow(chart, panel.top, panel.height);
  const moves = panel.rail.machines.flatMap((machine) => machine.moves.filter(inView));
  const stops = panel.rail.machines.flatMap((machine) => machine.downtimes.filter(inView));
  const crowded = moves.filter((move) => move.pile).length > (layout.right - layout.left) / 9;
  plot.classList.toggle("crowded", crowded);
  const stopEnds = stops.map((stop) => endsOf(stop, panel));
  addPath(plot, "band", stopEnds.map(([x0, , x1]) => box(x0, panel.top, x1, panel.top + panel.height)));
  addPath(plot, "downtime", stopEnds.map(([x0, y, x1]) => box(x0, y - 6, x1, y + 6)));
  for (const machine of panel.rail.machines) {
    const group = add(plot, "g", { class: `side${machine.side}` });
    const own = moves.filter((move) => move.machine === machine);
    const lines = (chosen) => chosen.map((move) => line(...endsOf(move, panel)));
    addPath(group, "track", lines(own.filter((move) => !move.pile)));
    const bold = lines(own.filter((move) => move.pile));
    addPath(group, "rim", bold);
    addPath(group, "pass", bold);
    // Without a dot at each end, two passes in a row would look like one.
    const dotted = crowded ? [] : own.filter((move) => move.pile).map((move) => endsOf(move, panel));
    addPath(group, "ends", dotted.map(([x0, y0, x1, y1]) => line(x0, y0, x0, y0) + line(x1, y1, x1, y1)));
  }
  drawLabels(plot, panel, moves, stops, crowded);
  panel.shown = [...stops, ...moves];
}

// At the end of each line, moved apart if the machines end side by side. A narrow page has no
// margin for that, so there the names stand above the panel.
function nameMachines({ rail, y, top }) {
  const ends = rail.machines.map((machine) => y(clamp(stateAt(machine, view.times[1]).position, ...view.positions)));
  const shortfall = ends.length > 1 ? Math.max(0, 15 - Math.abs(ends[1] - ends[0])) : 0;
  let left = layout.left;
  for (const { name, side } of rail.machines) {
    const text = shortened(name, 12);
    if (layout.narrow) {
      const sample = add(chart, "g", { class: `side${side}` });
      for (const kind of ["rim", "pass"]) addPath(sample, kind, [line(left + 6, top - 10, left + 18, top - 10)]);
      addText(sample, left + 25, top - 10, text, "name start");
      left += 40 + textWidth(text, 14);
    } else {
      addText(chart, layout.right + 5, ends[side] + (0.5 - side) * shortfall, text, `name start side${side}`);
    }
  }
}

function drawBerths() {
  const { top, height, lane } = layout.berths;
  const plot = plotWindow(chart, top, height);
  const shown = visits.filter((visit) => overlaps(visit.t0, visit.t1, view.times));
  const ends = (visit) => [visit.t0, visit.t1].map((time) => layout.x(clamp(time, ...view.times)));
  addPath(plot, "vessel", shown.map((visit) => {
    const [left, right] = ends(visit);
    return box(left, top + (visit.berth + 0.08) * lane, right, top + (visit.berth + 0.92) * lane);
  }));
  if (lane < 13) return;
  for (const visit of shown) {
    const [left, right] = ends(visit);
    const text = fitted(visit.name, right - left - 3, 11.5);
    if (text) addText(plot, (left + right) / 2, top + (visit.berth + 0.5) * lane, text);
  }
  for (let berth = 0; berth < data.berths; berth++) {
    addText(chart, layout.left - 8, top + (berth + 0.5) * lane, `Berth ${berth + 1}`, "tick end");
  }
}

function drawCursor() {
  const x = layout.x(view.now);
  layout.cursor.replaceChildren();
  addPath(layout.cursor, "cursor", [line(x, layout.panels[0].top, x, layout.bottom)]);
  for (const { rail, y } of layout.panels) {
    for (const machine of rail.machines) {
      const { position } = stateAt(machine, view.now);
      if (!overlaps(position, position, view.positions)) continue;
      add(layout.cursor, "circle", { class: `dot side${machine.side}`, cx: pixel(x), cy: y(position), r: 3.5 });
    }
  }
}
