// The yard from above at the slider's time, and the same in words.

const yard = byId("yard");
const PAD_DEPTH = 26;
const LANE_DEPTH = 40;
const RAIL_DEPTH = 2 * PAD_DEPTH + LANE_DEPTH + 20;

function drawYard() {
  const width = layout.width;
  const padNames = rails.map((rail) => rail.pads.map((name) => padTitle(name, layout.narrow ? 5 : 12)));
  const left = widest(padNames.flat(), 11.5) + 6;
  const x = scale(view.positions, left + 6, width - 6);
  const bottom = rails.length * RAIL_DEPTH;
  yard.replaceChildren();
  yard.setAttribute("viewBox", `0 0 ${width} ${bottom + 16}`);
  for (const tick of roundTicks(view.positions, width / 90)) {
    const text = `${tickLabel(tick)} m`;
    addPath(yard, "grid", [line(x(tick), 0, x(tick), bottom - 8)]);
    addText(yard, Math.min(x(tick), width - textWidth(text) / 2), bottom, text, "tick");
  }
  const ground = addWindow(yard, left, 0, width - left, bottom);
  for (const rail of rails) {
    const middle = rail.index * RAIL_DEPTH + PAD_DEPTH + LANE_DEPTH / 2;
    const padMiddle = (column) => middle + (column - 0.5) * (LANE_DEPTH + PAD_DEPTH);
    padNames[rail.index].forEach((name, column) => {
      addText(yard, 0, padMiddle(column), name, "start");
      drawStock(ground, rail.piles.filter((pile) => pile.column === column), x, padMiddle(column));
    });
    const [start, end] = data.positions.map(x);
    addPath(ground, "rail", [-2.5, 2.5].map((way) => line(start, middle + way, end, middle + way)));
    rail.machines.forEach((machine) => drawMachine(ground, machine, x, middle, padMiddle));
    drawFaults(ground, rail, x, middle);
  }
  listStates();
}

// A stockpile is a dashed outline before it is ready, and an empty one once it is reclaimed.
function drawStock(ground, all, x, middle) {
  const strip = (from, to) => box(from, middle - PAD_DEPTH / 2 + 1, to, middle + PAD_DEPTH / 2 - 1);
  const piles = all.filter((pile) => overlaps(pile.p0, pile.p1, view.positions));
  const roomy = x(typicalPile) - x(0) >= 8 ? piles : [];
  addPath(ground, "ground", [strip(x(0), x(data.padLength))]);
  const outlines = (chosen) => chosen.map((pile) => strip(...seamed(x(pile.p0), x(pile.p1))));
  addPath(ground, "footprint", outlines(roomy.filter((pile) => pile.ready <= view.now)));
  for (const side of [0, 1, null]) {
    const toCome = roomy.filter((pile) => pile.side === side && pile.ready > view.now);
    addPath(ground, `to-come side${side}`, outlines(toCome));
    const spans = piles.filter((pile) => pile.side === side).flatMap(coalLeft);
    addPath(ground, `pile coal side${side}`, spans.map(([from, to]) => strip(...seamed(x(from), x(to)))));
  }
  for (const pile of piles) {
    const [from, to] = [pile.p0, pile.p1].map((end) => x(clamp(end, ...view.positions)));
    const text = fitted(pile.name, to - from - 3, 10);
    if (text) addText(ground, (from + to) / 2, middle, text, coalLeft(pile).length ? "small" : "small tick");
  }
}

function coalLeft(pile) {
  let spans = view.now < pile.ready ? [] : [[pile.p0, pile.p1]];
  for (const pass of pile.passes.filter((pass) => pass.t0 < view.now)) {
    const reached = positionIn(pass, view.now);
    const [low, high] = [Math.min(pass.p0, reached), Math.max(pass.p0, reached)];
    spans = spans.flatMap(([from, to]) => [[from, Math.min(to, low)], [Math.max(from, high), to]])
      .filter(([from, to]) => to - from > 1e-5);
  }
  return spans;
}

function drawMachine(ground, machine, x, middle, padMiddle) {
  const { position, doing, pile } = stateAt(machine, view.now);
  const at = pixel(x(position));
  const group = add(ground, "g", { class: `machine side${machine.side}`, transform: `translate(${at} ${middle})` });
  if (pile?.rail === machine.rail) {
    const reach = (padMiddle(pile.column) - middle) * 0.72;
    addPath(group, "boom", [line(0, 0, 0, reach)]);
    add(group, "circle", { class: "dot", cy: reach, r: 5 });
  }
  const body = { x: -10, y: -6, width: 20, height: 12, rx: 3 };
  add(group, "rect", { class: "body", ...body });
  if (doing === "down") add(group, "rect", { class: "downtime", ...body });
  // Each name has its own side of the rail, and points away from the other machine if it can.
  const text = shortened(machine.name, 12);
  const width = textWidth(text, 14.5) + 6;
  const leftwards = machine.side ? at + width > layout.width : at - width > x(view.positions[0]);
  addText(group, leftwards ? -6 : 6, machine.side ? 13 : -13, text, `name ${leftwards ? "end" : "start"}`);
}

// A violation shows for a short while around its time, or always if it has none.
function drawFaults(ground, rail, x, middle) {
  for (const { rails, time, position } of marks) {
    const near = time === null || Math.abs(time - view.now) <= extent(view.times) / 100;
    if (!near || position === null || !rails.includes(rail.index)) continue;
    const cx = pixel(x(clamp(position, ...whole.positions)));
    const group = add(ground, "g", { class: "mark" });
    const reach = LANE_DEPTH / 2 + PAD_DEPTH;
    if (time === null) addPath(group, "guide", [line(cx, middle - reach, cx, middle + reach)]);
    else add(group, "circle", { class: "ring", cx, cy: middle, r: 16 });
  }
}

function listStates() {
  const list = byId("states");
  const state = (subject, words, kind = "") => {
    const item = add(list, "li", { class: kind });
    add(item, "strong").textContent = shortened(subject, 16);
    item.append(` ${words}`);
  };
  list.replaceChildren();
  for (const machine of machines) {
    const { position, doing, pile } = stateAt(machine, view.now);
    const what = pile ? `${doing} ${shortened(pile.name, 16)}` : doing;
    state(machine.name, `${what} at ${figure(position)} m`, `side${machine.side}`);
  }
  const here = visits.filter((visit) => visit.eta <= view.now && view.now < visit.t1);
  const [berthed, queue] = [true, false].map((begun) => here.filter((visit) => visit.t0 <= view.now === begun));
  for (let berth = 0; berth < Math.min(data.berths, 12); berth++) {
    state(`Berth ${berth + 1}:`, berthed.find((visit) => visit.berth === berth)?.name ?? "free");
  }
  if (data.berths) state("Waiting:", queue.slice(0, 20).map((visit) => visit.name).join(", ") || "no vessel");
}
