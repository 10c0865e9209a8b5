// The yard from above at the slider's time.

import type { Chart } from "../chart/chart";
import { clamp, during, extent, overlaps, roundTicks } from "../chart/spans";
import {
  add,
  addPath,
  addText,
  addWindow,
  box,
  fitted,
  line,
  pixel,
  type Scale,
  scale,
  seamed,
  textWidth,
  widest,
} from "../chart/svg";
import { type Machine, type Pad, PHASES, type Pile, type Rail, stateAt } from "../chart/things";
import { shortened, tickLabel } from "../chart/wording";
import { coalLeft, shareBuilt } from "./coal";

const PAD_DEPTH = 26;
const LANE_DEPTH = 40;
const RAIL_GAP = 20;

interface Lane {
  rail: Rail;
  middle: number;
  sides: (Pad | undefined)[];
}
interface PadStrip {
  pad: Pad;
  middle: number;
}

/** The middle of each rail and pad from the top, as they lie: a shared pad between its two rails. */
function layOut(rails: Rail[]) {
  const lanes: Lane[] = [];
  const strips: PadStrip[] = [];
  const left = new Set(rails);
  const beyond = (pad: Pad | undefined, rail: Rail) =>
    pad?.rails.find((other) => other !== rail && left.has(other));
  let bottom = 0;
  const addStrip = (pad?: Pad) => {
    if (pad) strips.push({ pad, middle: bottom + PAD_DEPTH / 2 });
    bottom += PAD_DEPTH;
  };
  const addLanesFrom = (rail: Rail, above?: Pad) => {
    const below = rail.pads.find((pad) => pad !== above);
    left.delete(rail);
    lanes.push({ rail, middle: bottom + LANE_DEPTH / 2, sides: [above, below] });
    bottom += LANE_DEPTH;
    if (below || above?.rails.length === 1) addStrip(below);
    const next = beyond(below, rail);
    if (next) addLanesFrom(next, below);
  };
  while (left.size) {
    const rail =
      [...left].find((each) => each.pads.filter((pad) => beyond(pad, each)).length < 2) ??
      [...left][0];
    const above = rail.pads.find((pad) => !beyond(pad, rail)) ?? rail.pads[1];
    if (above) addStrip(above);
    addLanesFrom(rail, above);
    bottom += RAIL_GAP;
  }
  return { lanes, strips, bottom };
}

export function drawYard(chart: Chart, yard: Element) {
  const { plan, view, layout } = chart;
  const { width } = layout;
  const { lanes, strips, bottom } = layOut(plan.rails);
  const titleOf = (pad: Pad) => layout.padTitle(pad.name, layout.narrow ? 5 : 12);
  const left = widest(plan.pads.map(titleOf), 11.5) + 6;
  const x = scale(view.positions, left + 6, width - 6);
  yard.replaceChildren();
  yard.setAttribute("viewBox", `0 0 ${width} ${bottom + 16}`);
  for (const tick of roundTicks(view.positions, width / 90)) {
    const text = `${tickLabel(tick)} m`;
    addPath(yard, "grid", [line(x(tick), 0, x(tick), bottom - 8)]);
    addText(yard, Math.min(x(tick), width - textWidth(text) / 2), bottom, text, "tick");
  }
  const ground = addWindow(yard, left, 0, width - left, bottom);
  for (const strip of strips) {
    addText(yard, 0, strip.middle, titleOf(strip.pad), "start");
    drawStock(chart, ground, strip, x);
  }
  for (const lane of lanes) {
    const [start, end] = plan.data.positions.map(x);
    addPath(
      ground,
      "rail",
      [-2.5, 2.5].map((way) => line(start, lane.middle + way, end, lane.middle + way)),
    );
    for (const machine of lane.rail.machines) drawMachine(chart, ground, machine, lane, x);
    drawFaults(chart, ground, lane, x);
  }
}

// Coal has the shade of its phase where the chart has a panel for each pad, and else its machine's.
function drawStock(
  { plan, view, now }: Chart,
  ground: Element,
  { pad, middle }: PadStrip,
  x: Scale,
) {
  const { byPad, padLength } = plan.data;
  const strip = (from: number, to: number, share = 1) => {
    const half = share * (PAD_DEPTH / 2 - 1);
    const [left, right] = seamed(x(from), x(to));
    return box(left, middle - half, right, middle + half);
  };
  const piles = pad.piles.filter(
    (pile) => overlaps(pile.p0, pile.p1, view.positions) && (!byPad || during(pile.life, now)),
  );
  const roomy = x(plan.typicalPile) - x(0) >= 8 ? piles : [];
  const outlines = (areas: { p0: number; p1: number }[]) =>
    areas.map(({ p0, p1 }) => strip(p0, p1));
  addPath(ground, "ground", [strip(0, padLength)]);
  addPath(ground, "closed", outlines(pad.closures.filter((closure) => during(closure, now))));
  addPath(
    ground,
    "footprint",
    outlines(roomy.filter((pile) => pile.ready <= now).map((pile) => pile.life)),
  );
  const shadeOf = (pile: Pile) => {
    if (pile.level) return "level";
    return byPad
      ? `phase ${PHASES.find((phase) => during(pile.phases[phase], now))}`
      : `pile side${pile.side}`;
  };
  for (const shade of new Set(piles.map(shadeOf))) {
    const toCome = roomy.filter((pile) => shadeOf(pile) === shade && pile.ready > now);
    const coal = piles
      .filter((pile) => shadeOf(pile) === shade)
      .flatMap((pile) => coalLeft(pile, now).map((span) => strip(...span, shareBuilt(pile, now))));
    addPath(ground, `coal ${shade}`, coal);
    addPath(ground, `to-come ${shade}`, outlines(toCome));
  }
  for (const pile of piles) {
    const [from, to] = [pile.p0, pile.p1].map((end) => x(clamp(end, ...view.positions)));
    const text = fitted(pile.name, to - from - 3, 10);
    if (text)
      addText(
        ground,
        (from + to) / 2,
        middle,
        text,
        coalLeft(pile, now).length ? "small" : "small tick",
      );
  }
}

function drawMachine(
  { layout, view, now }: Chart,
  ground: Element,
  machine: Machine,
  { middle, sides }: Lane,
  x: Scale,
) {
  const { position, doing, pile } = stateAt(machine, now);
  const at = pixel(x(position));
  const group = add(ground, "g", {
    class: `machine ${machine.livery}`,
    transform: `translate(${at} ${middle})`,
  });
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
  addText(
    group,
    leftwards ? -6 : 6,
    machine.side ? 13 : -13,
    text,
    `name ${leftwards ? "end" : "start"}`,
  );
}

// A violation shows for a short while around its time, or always if it has none.
function drawFaults({ plan, view, now }: Chart, ground: Element, { rail, middle }: Lane, x: Scale) {
  for (const { rails, time, position } of plan.marks) {
    const near = time === null || Math.abs(time - now) <= extent(view.times) / 100;
    if (!near || position === null || !rails.includes(rail.index)) continue;
    const cx = pixel(x(clamp(position, ...view.whole.positions)));
    const group = add(ground, "g", { class: "mark" });
    const reach = LANE_DEPTH / 2 + PAD_DEPTH;
    if (time === null) addPath(group, "guide", [line(cx, middle - reach, cx, middle + reach)]);
    else add(group, "circle", { class: "ring", cx, cy: middle, r: 16 });
  }
}
