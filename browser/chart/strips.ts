// The strips of the chart that show an amount through time.

import type { Layout, Strip } from "./layout";
import { amountAt } from "./spans";
import { addPath, addText, line, pixel, scale } from "./svg";

export function drawStrip(layout: Layout, { usage, top, height }: Strip) {
  const { svg, left, right } = layout;
  const plot = layout.plot({ top, height: height + 1 });
  plot.classList.add("usage");
  const y = scale([0, usage.scale * 1.04], top + height, top);
  const [first, last] = layout.view.shownSpan;
  const steps = usage.steps.filter(([minute]) => first < minute && minute < last);
  const corner = ([minute, amount]: number[]) => {
    const [across, up] = [pixel(layout.x(minute)), pixel(y(amount))];
    return usage.isLevel ? `L${across} ${up}` : `H${across}V${up}`;
  };
  const outline = [
    [first, amountAt(usage, first)],
    ...steps,
    [last, amountAt(usage, last)],
    [last, 0],
  ].map(corner);
  addPath(plot, usage.isLevel ? "amount level" : "amount", [
    `M${pixel(layout.x(first))} ${y(0)}`,
    ...outline,
    "Z",
  ]);
  addPath(plot, "rail", [line(left, y(0), right, y(0))]);
  if (usage.limit) {
    addPath(plot, usage.isBroken ? "limit broken" : "limit", [
      line(left, y(usage.limit), right, y(usage.limit)),
    ]);
  }
  if (layout.narrow) {
    addText(svg, left, top - 7, `${usage.name}, ${usage.caption}`, "small tick start");
  } else {
    addText(svg, left - 6, top + height / 2 - 5, usage.name, "small end");
    addText(svg, left - 6, top + height / 2 + 6, usage.caption, "small tick end");
  }
}
