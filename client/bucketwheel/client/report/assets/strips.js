// The strips of the chart that show an amount through time.

function drawUsage({ usage, top, height }) {
  const plot = plotWindow(chart, top, height + 1);
  plot.classList.add("usage");
  const y = scale([0, usage.scale * 1.04], top + height, top);
  const [first, last] = shownSpan();
  const steps = usage.steps.filter(([minute]) => first < minute && minute < last);
  const corner = ([minute, amount]) => {
    const [across, up] = [pixel(layout.x(minute)), pixel(y(amount))];
    return usage.isLevel ? `L${across} ${up}` : `H${across}V${up}`;
  };
  const outline = [[first, amountAt(usage, first)], ...steps, [last, amountAt(usage, last)], [last, 0]].map(corner);
  addPath(plot, usage.isLevel ? "amount level" : "amount", [`M${pixel(layout.x(first))} ${y(0)}`, ...outline, "Z"]);
  addPath(plot, "rail", [line(layout.left, y(0), layout.right, y(0))]);
  if (usage.limit) {
    const kind = usage.isBroken ? "limit broken" : "limit";
    addPath(plot, kind, [line(layout.left, y(usage.limit), layout.right, y(usage.limit))]);
  }
  if (layout.narrow) {
    addText(chart, layout.left, top - 7, `${usage.name}, ${usage.caption}`, "small tick start");
  } else {
    addText(chart, layout.left - 6, top + height / 2 - 5, usage.name, "small end");
    addText(chart, layout.left - 6, top + height / 2 + 6, usage.caption, "small tick end");
  }
}

const amountOf = (usage, amount) => `${figure(usage.unit ? Math.round(amount) : amount)} ${usage.unit}`.trim();
const useAt = (usage, time) => [amountOf(usage, amountAt(usage, time)), usage.limit && usage.caption].filter(Boolean).join(" ");
