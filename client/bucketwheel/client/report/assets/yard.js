// The yard from above at the slider's time, and the same in words.

const yard = byId("yard");
const PAD_DEPTH = 26;
const LANE_DEPTH = 40;
const RAIL_GAP = 20;

/**
 * The middle of each rail and pad from the top, as they lie: a shared pad between its two rails.
 * @returns {{lanes: {rail: Rail, middle: number, sides: (Pad | undefined)[]}[], strips: {pad: Pad, middle: number}[], bottom: number}}
 */
function layOutYard() {
  const [lanes, strips, left] = [[], [], new Set(rails)];
  const beyond = (pad, rail) => pad?.rails.find((other) => other !== rail && left.has(other));
  let bottom = 0;
  const addStrip = (pad) => {
    if (pad) strips.push({ pad, middle: bottom + PAD_DEPTH / 2 });
    bottom += PAD_DEPTH;
  };
  while (left.size) {
    let rail = [...left].find((each) => each.pads.filter((pad) => beyond(pad, each)).length < 2) ?? [...left][0];
    let above = rail.pads.find((pad) => !beyond(pad, rail)) ?? rail.pads[1];
    if (above) addStrip(above);
    while (rail) {
      const below = rail.pads.find((pad) => pad !== above);
      left.delete(rail);
      lanes.push({ rail, middle: bottom + LANE_DEPTH / 2, sides: [above, below] });
      bottom += LANE_DEPTH;
      if (below || above.rails.length === 1) addStrip(below);
      [rail, above] = [beyond(below, rail), below];
    }
    bottom += RAIL_GAP;
  }
  return { lanes, strips, bottom };
}

const yardLayout = layOutYard();

function drawYard() {
  const { width } = layout;
  const { lanes, strips, bottom } = yardLayout;
  const titleOf = (pad) => padTitle(pad.name, layout.narrow ? 5 : 12);
  const left = widest(pads.map(titleOf), 11.5) + 6;
  const x = scale(view.positions, left + 6, width - 6);
  yard.replaceChildren();
  yard.setAttribute("viewBox", `0 0 ${width} ${bottom + 16}`);
  for (const tick of roundTicks(view.positions, width / 90)) {
    const text = `${tickLabel(tick)} m`;
    addPath(yard, "grid", [line(x(tick), 0, x(tick), bottom - 8)]);
    addText(yard, Math.min(x(tick), width - textWidth(text) / 2), bottom, text, "tick");
  }
  const ground = addWindow(yard, left, 0, width - left, bottom);
  for (const { pad, middle } of strips) {
    addText(yard, 0, middle, titleOf(pad), "start");
    drawStock(ground, pad, x, middle);
  }
  for (const { rail, middle, sides } of lanes) {
    const [start, end] = data.positions.map(x);
    addPath(ground, "rail", [-2.5, 2.5].map((way) => line(start, middle + way, end, middle + way)));
    rail.machines.forEach((machine) => drawMachine(ground, machine, x, middle, sides));
    drawFaults(ground, rail, x, middle);
  }
  listStates();
}

// Coal has the shade of its phase where the chart has a panel for each pad, and else its machine's.
function drawStock(ground, { piles: all, closures }, x, middle) {
  const strip = (from, to, share = 1) => {
    const half = share * (PAD_DEPTH / 2 - 1);
    const [left, right] = seamed(x(from), x(to));
    return box(left, middle - half, right, middle + half);
  };
  const piles = all.filter((pile) => overlaps(pile.p0, pile.p1, view.positions) && (!data.byPad || during(pile.life, view.now)));
  const roomy = x(typicalPile) - x(0) >= 8 ? piles : [];
  const outlines = (areas) => areas.map(({ p0, p1 }) => strip(p0, p1));
  addPath(ground, "ground", [strip(0, data.padLength)]);
  addPath(ground, "closed", outlines(closures.filter((closure) => during(closure, view.now))));
  addPath(ground, "footprint", outlines(roomy.filter((pile) => pile.ready <= view.now).map((pile) => pile.life)));
  const shadeOf = (pile) => {
    if (pile.level) return "level";
    return data.byPad ? `phase ${phaseOf(pile)}` : `pile side${pile.side}`;
  };
  for (const shade of new Set(piles.map(shadeOf))) {
    const toCome = roomy.filter((pile) => shadeOf(pile) === shade && pile.ready > view.now);
    const coal = piles.filter((pile) => shadeOf(pile) === shade)
      .flatMap((pile) => coalLeft(pile).map((span) => strip(...span, shareBuilt(pile))));
    addPath(ground, `coal ${shade}`, coal);
    addPath(ground, `to-come ${shade}`, outlines(toCome));
  }
  for (const pile of piles) {
    const [from, to] = [pile.p0, pile.p1].map((end) => x(clamp(end, ...view.positions)));
    const text = fitted(pile.name, to - from - 3, 10);
    if (text) addText(ground, (from + to) / 2, middle, text, coalLeft(pile).length ? "small" : "small tick");
  }
}

const phaseOf = (pile) => PHASES.find((phase) => during(pile.phases[phase], view.now));

// Stacking widens a stockpile from its spine. Without stacking, it appears when it is ready.
function shareBuilt({ stacking, ready, level, stock, deliveries }) {
  if (level) return clamp(amountAt(level, view.now) / level.scale, 0, 1);
  if (deliveries.length) {
    const tonnesAt = (time) => deliveries.reduce((sum, pass) => sum + shareDone(pass, time) * pass.load.tonnes, stock);
    return tonnesAt(view.now) / tonnesAt(Infinity);
  }
  if (!stacking) return view.now < ready ? 0 : 1;
  return clamp((view.now - stacking[0]) / (stacking[1] - stacking[0]) || 0, 0, 1);
}

function coalLeft(pile) {
  let spans = shareBuilt(pile) ? [[pile.p0, pile.p1]] : [];
  for (const pass of pile.passes.filter((pass) => pass.t0 < view.now && !pile.level)) {
    const reached = positionIn(pass, view.now);
    const [low, high] = [Math.min(pass.p0, reached), Math.max(pass.p0, reached)];
    spans = spans.flatMap(([from, to]) => [[from, Math.min(to, low)], [Math.max(from, high), to]])
      .filter(([from, to]) => to - from > 1e-5);
  }
  return spans;
}

function drawMachine(ground, machine, x, middle, sides) {
  const { position, doing, pile } = stateAt(machine, view.now);
  const at = pixel(x(position));
  const group = add(ground, "g", { class: `machine ${machine.livery}`, transform: `translate(${at} ${middle})` });
  if (pile?.pad && sides.includes(pile.pad)) {
    const reach = (sides.indexOf(pile.pad) - 0.5) * (LANE_DEPTH + PAD_DEPTH) * 0.72;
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
    add(item, "strong").textContent = shortened(subject, 20);
    item.append(` ${words}`);
  };
  list.replaceChildren();
  for (const machine of machines) {
    const { position, doing, pile } = stateAt(machine, view.now);
    const what = pile ? `${doing} ${shortened(pile.name, 16)}` : doing;
    state(machine.name, `${what} at ${figure(position)} m`, machine.livery);
  }
  data.berths.slice(0, 12).forEach((name, berth) => state(`${name}:`, berthState(berth)));
  const queue = visits.filter((visit) => visit.eta <= view.now && view.now < visit.taken[0]);
  if (data.berths.length) state("Waiting:", queue.slice(0, 20).map((visit) => visit.name).join(", ") || "no vessel");
  for (const usage of data.usages.filter((usage) => usage.unit)) state(`${usage.name}:`, useAt(usage, view.now));
}

/** @param {number} berth */
function berthState(berth) {
  const isNow = (span) => span.berth === berth && during(span, view.now);
  const visit = visits.find(({ berth, taken, sails }) => isNow({ berth, t0: taken[0], t1: sails }));
  if (visit && view.now >= visit.t1) return `${visit.name}, waiting ${visit.tide ? "for the tide" : "to sail"}`;
  if (visit) return visit.name;
  if (outages.some(isNow)) return "out of use";
  return idleBerths.some(isNow) ? "turning round" : "free";
}
