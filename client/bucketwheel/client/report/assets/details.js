// What lies under the pointer, and the note that describes it.

const details = byId("details");

function thingAt({ x, y }, reach) {
  const time = layout.x.invert(x);
  const isIn = ({ top, height }) => y >= top && y < top + height;
  if (isIn(layout.berths)) return thingAtQuay(Math.floor((y - layout.berths.top) / layout.berths.lane), time);
  const strip = layout.usages.find(isIn);
  if (strip) return { kind: "usage", usage: strip.usage, time: clamp(time, ...shownSpan()) };
  const panel = panelAt(y);
  if (!panel) return undefined;
  const isNear = (place) => place && Math.hypot(place.x - x, place.y - y) <= 10;
  const marked = panel.badges.find(({ badge }) => isNear(badge)) ?? panel.badges.find(isNear);
  if (marked) return marked.mark;
  if (data.byPad) return thingOnPad(panel, x, y, reach);
  if (x < layout.left - 4) {
    const [column, position] = [Math.floor((x - layout.padsLeft) / layout.padWidth), panel.y.invert(y)];
    return panel.rail.pads[column]?.piles.find((pile) => pile.p0 <= position && position <= pile.p1);
  }
  const label = panel.labels.find((spot) => Math.abs(spot.x - x) <= spot.width / 2 && Math.abs(spot.y - y) <= 6);
  return label?.stretch ?? nearestStretch(panel, x, y, reach);
}

// Tracks run over the stockpiles everywhere, so there only a pass wins against the ground under it.
function thingOnPad(panel, x, y, reach) {
  const [time, position] = [layout.x.invert(x), panel.y.invert(y)];
  if (!overlaps(time, time, shownSpan())) return undefined;
  const covers = (area) => during(area, time) && area.p0 <= position && position <= area.p1;
  const ground = panel.piles.find((pile) => covers(pile.life)) ?? panel.closures.find(covers);
  const stretch = nearestStretch(panel, x, y, ground ? 1 : reach);
  return !ground || stretch?.pile === ground || stretch?.kind === "downtime" ? stretch : ground;
}

// Passes and downtimes are wider than other moves, and win a close call.
function nearestStretch(panel, x, y, reach) {
  let nearest;
  for (const stretch of panel.shown) {
    const [x0, y0, x1, y1] = endsOf(stretch, panel);
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const share = clamp(along || 0, 0, 1);
    const halfWidth = stretch.pile || stretch.kind === "downtime" ? 3 : 0;
    const distance = Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y) - halfWidth;
    if (distance < reach) [nearest, reach] = [stretch, distance];
  }
  return nearest;
}

const period = ({ t0, t1 }) => `${clock(t0)} to ${clock(t1)} (${duration(t1 - t0)})`;
const course = ({ p0, p1 }) => (p0 === p1 ? `At ${figure(p0)} m` : `From ${figure(p0)} m to ${figure(p1)} m`);
const cargo = (pile) => [pile.tonnes && `${figure(pile.tonnes)} t`, pile.vessel && `For ${pile.vessel}`];
const onPad = (pile) => (pile.pad ? ` on pad ${pile.pad.name}` : "");

const errand = ({ t0, t1, p0, p1 }) => {
  if (p0 === p1) return "waits";
  return t1 > t0 ? "travels" : "changes place in no time";
};

/** @param {Move} pass */
function work({ pile, load }) {
  if (!load) return `reclaims ${pile.name}`;
  return load.kind === "delivery" ? `stacks ${load.name} on ${pile.name}` : `reclaims ${load.name} from ${pile.name}`;
}

/** @param {Move} pass */
const levelAfter = ({ pile, t1 }) => pile.level && `Leaves ${useAt(pile.level, t1)}`;

/** @param {Pile} pile */
function stockOf({ level, stock, deliveries, passes }) {
  const tonnes = (all) => `${figure(all.reduce((sum, pass) => sum + (pass.load?.tonnes ?? 0), 0))} t`;
  return [
    (level || stock > 0) && `${level ? "Dedicated. " : ""}At first: ${figure(stock)} t`,
    level?.limit && `Capacity: ${figure(level.limit)} t`,
    deliveries.length && `Deliveries: ${deliveries.length}, of ${tonnes(deliveries)} in all`,
    level && passes.length && `Parcels: ${passes.length}, of ${tonnes(passes)} in all`,
  ];
}

const describe = {
  move: (move) => (move.pile
    ? [`${move.machine.name} ${work(move)}`, period(move), course(move) + onPad(move.pile), ...cargo(move.load ?? move.pile), levelAfter(move)]
    : [`${move.machine.name} ${errand(move)}`, move.t1 > move.t0 ? period(move) : clock(move.t0), course(move)]),
  downtime: (stop) => [`${stop.machine.name} is down`, period(stop), course(stop)],
  pile: (pile) => [
    pile.name,
    course(pile) + onPad(pile),
    ...cargo(pile),
    ...stockOf(pile),
    (pile.life.p0 < pile.p0 || pile.life.p1 > pile.p1) && `Holds the ground ${course(pile.life).toLowerCase()}`,
    pile.stacking && `Stacked: ${period({ t0: pile.stacking[0], t1: pile.stacking[1] })}`,
    pile.stacking && pile.draw && `Draws ${figure(Math.round(pile.draw))} t/h`,
    pile.ready > Math.max(0, pile.stacking?.[1] ?? 0) && `Ready: ${clock(pile.ready)}`,
    ...pile.passes.slice(0, pile.level ? 0 : 4).map((pass) => `${pass.machine.name}: ${period(pass)}`),
  ],
  visit: (visit) => [
    visit.name,
    `Arrives: ${clock(visit.eta)}`,
    visit.loaded && `Loaded before the plan: ${duration(visit.loaded)}`,
    `${data.berths[visit.berth]}: ${period(visit)}`,
    data.hasSailings && `Sails: ${clock(visit.sails)}${visit.tide && `, on tide ${visit.tide}`}`,
    visit.deadline !== null && `Deadline: ${clock(visit.deadline)}`,
    visit.weight !== 1 && `Weight: ${figure(visit.weight)}`,
    `Delay: ${duration(visit.delay)}`,
    ...visit.waits.map((wait, cause) => wait > 0 && `${duration(wait)} ${data.causes[cause]}`),
  ],
  idle: (idle) => [`${data.berths[idle.berth]} is taken, with no loading`, period(idle)],
  outage: (outage) => [`${data.berths[outage.berth]} is out of use`, period(outage)],
  window: (window) => [`${quayRows[window.berth]} serves`, period(window)],
  closure: (closure) => [
    "Closed",
    course(closure) + onPad(closure),
    closure.t1 < Infinity ? period(closure) : `From ${clock(closure.t0)}, for good`,
  ],
  usage: ({ usage, time }) => [
    usage.name,
    `${clock(time)}: ${useAt(usage, time)}`,
    `Mean ${amountOf(usage, usage.mean)}, peak ${amountOf(usage, usage.peak)}`,
  ],
  mark: (mark) => [`${mark.number}. ${mark.rule}`, mark.message],
};

// A move that is no pass shows on each pad of its rail.
function panelUnder({ machine, pile }, point) {
  return panelOf(machine.rail, (pile ?? panelAt(point.y))?.pad);
}

// A vessel lights up its cargo.
function pilesOf(thing) {
  if (thing?.kind === "visit") return thing.cargo;
  return thing?.kind === "pile" ? [thing] : [];
}

function showDetails(thing, point) {
  details.hidden = !thing;
  const stretches = thing?.machine ? [thing] : thing?.passes?.filter(() => !thing.level) ?? [];
  const lines = stretches.filter(inView).map((move) => (
    line(...endsOf(move, panelUnder(move, point)))
  ));
  layout.highlight.setAttribute("d", lines.join(""));
  const outlines = (data.byPad ? pilesOf(thing) : []).filter((pile) => pile.pad && inView(pile.life));
  layout.outline.setAttribute("d", outlines.map((pile) => boxOf(pile.life, layout.panels[pile.pad.index])).join(""));
  if (!thing) return;
  details.replaceChildren();
  for (const text of describe[thing.kind](thing).filter(Boolean)) add(details, "p").textContent = text;
  // Measured at the left edge, where the page does not squeeze it.
  details.style.left = "0";
  const frame = chart.getBoundingClientRect();
  const [x, y] = [frame.left + point.x, frame.top + point.y];
  const { offsetWidth: width, offsetHeight: height } = details;
  const left = clamp(x - width / 2, 4, document.documentElement.clientWidth - width - 4);
  details.style.left = `${scrollX + left}px`;
  details.style.top = `${scrollY + (y - height - 16 > 0 ? y - height - 16 : y + 20)}px`;
}
