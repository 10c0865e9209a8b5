// The time-space diagram: the berths, then a panel for each rail or pad, between two time axes.

function drawChart() {
  measureChart();
  const overlay = byId("overlay");
  for (const layer of [chart, overlay]) {
    layer.replaceChildren();
    layer.setAttribute("viewBox", `0 0 ${layout.width} ${layout.bottom + 52}`);
  }
  chart.classList.toggle("zoomed", view.zoom > 1);
  chart.classList.toggle("pans-both-ways", view.zoom > 1 && mostPositionZoom > 1);
  const pattern = (id, size) => add(chart, "pattern", {
    id, width: size, height: size, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)",
  });
  addPath(pattern("hatch", 4), "hatching", [line(2, 0, 2, 4)]);
  addPath(pattern("cross-hatch", 5), "hatching fine", [line(2, 0, 2, 5), line(0, 2, 5, 2)]);
  drawTimeAxes();
  drawBerths();
  for (const panel of layout.panels) {
    drawPositionAxis(panel);
    (data.byPad ? drawPadThroughTime : drawRail)(panel);
  }
  layout.usages.forEach(drawUsage);
  layout.highlight = addPath(plotWindow(overlay, 0, layout.bottom), "picked", []);
  layout.outline = addPath(plotWindow(overlay, 0, layout.bottom), "outlined", []);
  layout.cursor = add(plotWindow(overlay, 0, layout.bottom), "g");
  layout.panels.forEach(drawMarks);
}

const plotWindow = (layer, top, height) => addWindow(layer, layout.left, top, layout.right - layout.left, height);

// The upper one is a drawing of its own, which stays in view while the chart scrolls past.
function drawTimeAxes() {
  const ticks = timeTicks(view.times, Math.max(3, (layout.right - layout.left) / 76));
  const strips = [...layout.panels, layout.berths, ...layout.usages];
  const rows = ticks.some((tick) => tick.length > 2) ? 2 : 1;
  const axis = byId("axis");
  axis.replaceChildren();
  axis.setAttribute("viewBox", `0 0 ${layout.width} ${14 * rows + 6}`);
  for (const [minute, ...lines] of ticks) {
    const x = layout.x(minute);
    addPath(chart, "grid", strips.map(({ top, height }) => line(x, top, x, top + height)));
    lines.forEach((text, row) => {
      const centre = Math.min(x, layout.width - textWidth(text) / 2);
      addText(chart, centre, layout.bottom + 12 + 14 * row, text, "tick time");
      addText(axis, centre, 14 * (rows - row) - 4, text, "tick time");
    });
  }
  addText(chart, (layout.left + layout.right) / 2, layout.bottom + 18 + 13 * rows, data.axisTitle, "tick");
}

function drawRail(panel) {
  panel.rail.pads.forEach((pad, column) => drawPad(panel, pad, column));
  drawTracks(panel);
  nameMachines(panel);
}

function drawPositionAxis({ y, top, height }) {
  const right = (data.byPad ? layout.left : layout.padsLeft) - 6;
  for (const tick of roundTicks(view.positions, height / 28)) {
    addPath(chart, "grid", [line(layout.left, y(tick), layout.right, y(tick))]);
    addText(chart, right, y(tick), tickLabel(tick), "tick end");
  }
  addText(chart, right, top - 10, "m", "tick end");
}

function drawPad({ y, top, height }, pad, column) {
  const { padWidth } = layout;
  const left = layout.padsLeft + column * padWidth;
  const right = left + padWidth - 2;
  const heading = padTitle(pad.name, Math.max(3, Math.floor(padWidth / 7)));
  addText(chart, (left + right) / 2, top - 10, heading, "small");
  const strip = addWindow(chart, left, top, padWidth, height);
  addPath(strip, "ground", [box(left, y(0), right, y(data.padLength))]);
  const piles = pad.piles.filter((pile) => overlaps(pile.p0, pile.p1, view.positions));
  const partial = piles.filter(({ life, p0, p1 }) => life.p0 < p0 || life.p1 > p1);
  addPath(strip, "footprint", partial.map(({ life }) => box(left, y(life.p0), right, y(life.p1))));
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
  const moves = panel.machines.flatMap((machine) => machine.moves.filter(inView));
  const crowded = moves.filter((move) => move.pile).length > (layout.right - layout.left) / 9;
  plot.classList.toggle("crowded", crowded);
  const stops = drawDowntimes(plot, panel);
  for (const machine of panel.machines) {
    const group = drawRoute(plot, panel, machine, moves, (move) => move.pile);
    // Without a dot at each end, two passes in a row would look like one.
    const dotted = crowded ? [] : machine.passes.filter(inView).map((move) => endsOf(move, panel));
    addPath(group, "ends", dotted.map(([x0, y0, x1, y1]) => line(x0, y0, x0, y0) + line(x1, y1, x1, y1)));
  }
  drawLabels(plot, panel, moves, stops, crowded);
  panel.shown = [...stops, ...moves];
}

function drawDowntimes(plot, panel) {
  const stops = panel.machines.flatMap((machine) => machine.downtimes.filter(inView));
  const ends = stops.map((stop) => endsOf(shownTimes(stop), panel));
  addPath(plot, "band", ends.map(([x0, , x1]) => box(x0, panel.top, x1, panel.top + panel.height)));
  addPath(plot, "downtime", ends.map(([x0, y, x1]) => box(x0, y - 6, x1, y + 6)));
  return stops;
}

function drawRoute(plot, panel, machine, moves, isBold) {
  const group = add(plot, "g", { class: machine.livery });
  const own = moves.filter((move) => move.machine === machine);
  const lines = (chosen) => chosen.map((move) => line(...endsOf(move, panel)));
  addPath(group, "track", lines(own.filter((move) => !isBold(move))));
  if (hasDeliveries) addPath(group, "delivery", lines(own.filter((move) => isBold(move) && isDelivery(move))));
  const bold = lines(own.filter((move) => isBold(move) && !isDelivery(move)));
  addPath(group, "rim", bold);
  addPath(group, "pass", bold);
  return group;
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

function drawCursor() {
  const x = layout.x(view.now);
  layout.cursor.replaceChildren();
  addPath(layout.cursor, "cursor", [line(x, 0, x, layout.bottom)]);
  for (const { machines, y } of layout.panels) {
    for (const machine of machines) {
      const { position } = stateAt(machine, view.now);
      if (!overlaps(position, position, view.positions)) continue;
      add(layout.cursor, "circle", { class: `dot ${machine.livery}`, cx: pixel(x), cy: y(position), r: 3.5 });
    }
  }
}
