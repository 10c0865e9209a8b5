// What lies under the pointer, and the note that describes it.

const details = byId("details");

function thingAt({ x, y }, reach) {
  const { top, lane, height } = layout.berths;
  if (y >= top && y < top + height) {
    const [berth, time] = [Math.floor((y - top) / lane), layout.x.invert(x)];
    return visits.find((visit) => visit.berth === berth && visit.t0 <= time && time <= visit.t1);
  }
  const panel = panelAt(y);
  if (!panel) return undefined;
  const isNear = (place) => place && Math.hypot(place.x - x, place.y - y) <= 10;
  const marked = panel.badges.find(({ badge }) => isNear(badge)) ?? panel.badges.find(isNear);
  if (marked) return marked.mark;
  if (x < layout.left - 4) {
    const [column, position] = [Math.floor((x - layout.pads) / layout.padWidth), panel.y.invert(y)];
    return panel.rail.piles.find((pile) => pile.column === column && pile.p0 <= position && position <= pile.p1);
  }
  const label = panel.labels.find((spot) => Math.abs(spot.x - x) <= spot.width / 2 && Math.abs(spot.y - y) <= 6);
  return label?.stretch ?? nearestStretch(panel, x, y, reach);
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

const period = ({ t0, t1 }) => `${clock(t0)} to ${clock(t1)} (${figure(t1 - t0)} min)`;
const course = ({ p0, p1 }) => (p0 === p1 ? `At ${figure(p0)} m` : `From ${figure(p0)} m to ${figure(p1)} m`);
const cargo = (pile) => [pile.tonnes && `${figure(pile.tonnes)} t`, pile.vessel && `For ${pile.vessel}`];
const onPad = (pile) => (pile.rail ? ` on pad ${pile.rail.pads[pile.column]}` : "");

const describe = {
  move: (move) => (move.pile
    ? [`${move.machine.name} reclaims ${move.pile.name}`, period(move), course(move) + onPad(move.pile), ...cargo(move.pile)]
    : [`${move.machine.name} ${move.p0 === move.p1 ? "waits" : "travels"}`, period(move), course(move)]),
  downtime: (stop) => [`${stop.machine.name} is down`, period(stop), course(stop)],
  pile: (pile) => [
    pile.name,
    course(pile) + onPad(pile),
    ...cargo(pile),
    pile.ready > 0 && `Ready: ${clock(pile.ready)}`,
    ...pile.passes.slice(0, 4).map((pass) => `${pass.machine.name}: ${period(pass)}`),
  ],
  visit: (visit) => [
    visit.name,
    `Arrives: ${clock(visit.eta)}`,
    `Berth ${visit.berth + 1}: ${period(visit)}`,
    `Delay: ${figure(visit.delay)} min`,
  ],
  mark: (mark) => [`${mark.number}. ${mark.rule}`, mark.message],
};

function showDetails(thing, point) {
  details.hidden = !thing;
  const stretches = thing?.machine ? [thing] : thing?.passes ?? [];
  const lines = stretches.filter(inView).map((move) => line(...endsOf(move, layout.panels[move.machine.rail.index])));
  layout.highlight.setAttribute("d", lines.join(""));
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
