// The quay through time: a row for each berth with its vessels, and one for each tide.

function drawBerths() {
  const { top, height, lane } = layout.berths;
  const plot = plotWindow(chart, top, height);
  // A lone tide's windows run up behind the berths.
  if (data.tides.length === 1) {
    addPath(plot, "high-water", inTime(tideWindows).map(xsOf).map(([left, right]) => box(left, top, right, top + height - lane / 2)));
  }
  addPath(plot, "window", quayBars(tideWindows, 0.3));
  addPath(plot, "closed outage", quayBars(outages, 0.42));
  addPath(plot, "idle", quayBars(idleBerths, 0.08));
  const shown = inTime(visits);
  addPath(plot, shown.length > (layout.right - layout.left) / 3 ? "vessel packed" : "vessel", quayBars(visits, 0.42));
  if (data.hasSailings) drawSailings(plot);
  if (lane < 13) return;
  const size = (data.byPad ? 10 : 11.5) - (printing ? 3 : 0);
  for (const visit of shown) {
    const [left, right] = xsOf(visit);
    const text = fitted(visit.name, right - left - 2, size);
    if (text) addText(plot, (left + right) / 2, rowMiddle(visit.berth), text).setAttribute("font-size", size);
  }
  quayRows.forEach((_, row) => addText(chart, layout.left - 6, rowMiddle(row), quayTitle(row, layout.narrow), "tick end"));
}

/** @param {SVGElement} plot */
function drawSailings(plot) {
  const waits = visits.filter(({ t1, sails }) => sails > t1).map(({ t1, sails, berth }) => ({ t0: t1, t1: sails, berth }));
  addPath(plot, "loaded", quayBars(waits, 0.22));
  const reach = Math.min(3, layout.berths.lane / 3);
  const arrows = visits.filter(({ sails }) => overlaps(sails, sails, view.times)).map(({ sails, berth }) => (
    `M${pixel(layout.x(sails) - reach / 2)} ${pixel(rowMiddle(berth) - reach)}v${2 * reach}l${1.5 * reach} ${-reach}Z`
  ));
  addPath(plot, "sailing", arrows);
}

/** @type {<T extends Span>(spans: T[]) => T[]} */
const inTime = (spans) => spans.filter(({ t0, t1 }) => overlaps(t0, t1, view.times));

/** @type {(span: Span) => number[]} */
const xsOf = ({ t0, t1 }) => [t0, t1].map((time) => layout.x(clamp(time, ...view.times)));

/** @param {number} row */
const rowMiddle = (row) => layout.berths.top + (row + 0.5) * layout.berths.lane;

/**
 * @param {(Span & {berth: number})[]} spans
 * @param {number} half  Of a bar's height, as a share of its row's.
 */
function quayBars(spans, half) {
  return inTime(spans).map((span) => {
    const [left, right] = xsOf(span);
    return box(left, rowMiddle(span.berth - half), right, rowMiddle(span.berth + half));
  });
}

/**
 * The vessel, outage, turnaround or tide window in a row at a time.
 * @type {(row: number, time: number) => object | undefined}
 */
function thingAtQuay(row, time) {
  const vessel = visits.find(({ berth, t0, sails }) => berth === row && during({ t0, t1: sails }, time));
  return vessel ?? [...outages, ...idleBerths, ...tideWindows].find((span) => span.berth === row && during(span, time));
}
