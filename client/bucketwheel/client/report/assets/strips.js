// The strips of the chart: berths with their vessels, and the use of ground and streams.

function drawBerths() {
  const { top, height, lane } = layout.berths;
  const plot = plotWindow(chart, top, height);
  const inTime = (all) => all.filter(({ t0, t1 }) => overlaps(t0, t1, view.times));
  const ends = ({ t0, t1 }) => [t0, t1].map((time) => layout.x(clamp(time, ...view.times)));
  const bars = (all, half) => inTime(all).map((span) => {
    const [left, right] = ends(span);
    return box(left, top + (span.berth + 0.5 - half) * lane, right, top + (span.berth + 0.5 + half) * lane);
  });
  addPath(plot, "idle", bars(idleBerths, 0.08));
  const shown = inTime(visits);
  addPath(plot, shown.length > (layout.right - layout.left) / 3 ? "vessel packed" : "vessel", bars(visits, 0.42));
  if (lane < 13) return;
  const size = (data.byPad ? 10 : 11.5) - (printing ? 3 : 0);
  for (const visit of shown) {
    const [left, right] = ends(visit);
    const text = fitted(visit.name, right - left - 2, size);
    if (text) addText(plot, (left + right) / 2, top + (visit.berth + 0.5) * lane, text).setAttribute("font-size", size);
  }
  for (let berth = 0; berth < data.berths; berth++) {
    addText(chart, layout.left - 6, top + (berth + 0.5) * lane, `Berth ${berth + 1}`, "tick end");
  }
}

function drawUsage({ usage, top, height }) {
  const plot = plotWindow(chart, top, height + 1);
  plot.classList.add("usage");
  const y = scale([0, usage.scale * 1.04], top + height, top);
  const [first, last] = shownSpan();
  const steps = usage.steps.filter(([minute]) => first < minute && minute < last);
  const outline = [[first, amountAt(usage, first)], ...steps, [last, 0]]
    .map(([minute, amount]) => `H${pixel(layout.x(minute))}V${pixel(y(amount))}`);
  addPath(plot, "amount", [`M${pixel(layout.x(first))} ${y(0)}`, ...outline, "Z"]);
  addPath(plot, "rail", [line(layout.left, y(0), layout.right, y(0))]);
  if (usage.limit) {
    const kind = usage.peak > usage.limit * 1.001 ? "limit broken" : "limit";
    addPath(plot, kind, [line(layout.left, y(usage.limit), layout.right, y(usage.limit))]);
  }
  if (layout.narrow) {
    addText(chart, layout.left, top - 7, `${usage.name}, ${usage.caption}`, "small tick start");
  } else {
    addText(chart, layout.left - 6, top + height / 2 - 5, usage.name, "small end");
    addText(chart, layout.left - 6, top + height / 2 + 6, usage.caption, "small tick end");
  }
}

const amountAt = (usage, time) => usage.steps.findLast(([minute]) => minute <= time)?.[1] ?? 0;
const amountOf = (usage, amount) => `${figure(usage.unit ? Math.round(amount) : amount)} ${usage.unit}`.trim();
const useAt = (usage, time) => [amountOf(usage, amountAt(usage, time)), usage.limit && usage.caption].filter(Boolean).join(" ");
