// The quay through time: a row for each berth with its vessels, and one for each tide.

import { type Layout, rowMiddle } from "./layout";
import { overlaps, type Span } from "./spans";
import { addPath, addText, box, fitted, pixel } from "./svg";

export function drawBerths(layout: Layout) {
  const { plan, view, berths } = layout;
  const { top, height, lane } = berths;
  const plot = layout.plot(berths);
  // A lone tide's windows run up behind the berths.
  if (plan.data.tides.length === 1) {
    const windows = plan.tideWindows.filter(view.showsTime).map((window) => layout.xsOf(window));
    addPath(
      plot,
      "high-water",
      windows.map(([left, right]) => box(left, top, right, top + height - lane / 2)),
    );
  }
  addPath(plot, "window", bars(layout, plan.tideWindows, 0.3));
  addPath(plot, "closed outage", bars(layout, plan.outages, 0.42));
  addPath(plot, "idle", bars(layout, plan.idleBerths, 0.08));
  const shown = plan.visits.filter(view.showsTime);
  addPath(
    plot,
    shown.length > (layout.right - layout.left) / 3 ? "vessel packed" : "vessel",
    bars(layout, shown, 0.42),
  );
  if (plan.data.hasSailings) drawSailings(layout, plot);
  if (lane < 13) return;
  const size = (plan.data.byPad ? 10 : 11.5) - (layout.printing ? 3 : 0);
  for (const visit of shown) {
    const [left, right] = layout.xsOf(visit);
    const text = fitted(visit.name, right - left - 2, size);
    if (text) addText(plot, (left + right) / 2, rowMiddle(berths, visit.berth), text, "", size);
  }
  plan.quayRows.forEach((name, row) => {
    addText(layout.svg, layout.left - 6, rowMiddle(berths, row), layout.rowTitle(name), "tick end");
  });
}

function drawSailings(layout: Layout, plot: Element) {
  const {
    plan: { visits },
    view,
    berths,
  } = layout;
  const waits = visits
    .filter(({ t1, sails }) => sails > t1)
    .map(({ t1, sails, berth }) => ({ t0: t1, t1: sails, berth }));
  addPath(plot, "loaded", bars(layout, waits, 0.22));
  const reach = Math.min(3, berths.lane / 3);
  const arrows = visits
    .filter(({ sails }) => overlaps(sails, sails, view.times))
    .map(
      ({ sails, berth }) =>
        `M${pixel(layout.x(sails) - reach / 2)} ${pixel(rowMiddle(berths, berth) - reach)}v${2 * reach}l${1.5 * reach} ${-reach}Z`,
    );
  addPath(plot, "sailing", arrows);
}

function bars(layout: Layout, spans: (Span & { berth: number })[], half: number) {
  return spans
    .filter(layout.view.showsTime)
    .map((span) => layout.barOf(span, layout.berths, span.berth, half));
}
