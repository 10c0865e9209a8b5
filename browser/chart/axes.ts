// The axes of time and position, with their grid.

import type { Layout, Panel } from "./layout";
import { roundTicks } from "./spans";
import { addPath, addText, line, textWidth } from "./svg";
import { tickLabel } from "./wording";

/** The upper one is a drawing of its own, which stays in view while the chart scrolls past. */
export function drawTimeAxes(layout: Layout, upper: Element) {
  const { svg, plan, view, left, right, width, bottom } = layout;
  const ticks = plan.clock.ticks(view.times, Math.max(3, (right - left) / 76));
  const bands = [...layout.panels, layout.berths, layout.machineRows, ...layout.strips];
  const rows = ticks.some((tick) => tick.length > 2) ? 2 : 1;
  upper.replaceChildren();
  upper.setAttribute("viewBox", `0 0 ${width} ${14 * rows + 6}`);
  for (const [minute, ...lines] of ticks) {
    const x = layout.x(minute);
    addPath(
      svg,
      "grid",
      bands.map(({ top, height }) => line(x, top, x, top + height)),
    );
    lines.forEach((text, row) => {
      const centre = Math.min(x, width - textWidth(text) / 2);
      addText(svg, centre, bottom + 12 + 14 * row, text, "tick time");
      addText(upper, centre, 14 * (rows - row) - 4, text, "tick time");
    });
  }
  addText(svg, (left + right) / 2, bottom + 18 + 13 * rows, plan.data.axisTitle, "tick");
}

export function drawPositionAxis(layout: Layout, { y, top, height, pad }: Panel) {
  const right = (pad ? layout.left : layout.padsLeft) - 6;
  for (const tick of roundTicks(layout.view.positions, height / 28)) {
    addPath(layout.svg, "grid", [line(layout.left, y(tick), layout.right, y(tick))]);
    addText(layout.svg, right, y(tick), tickLabel(tick), "tick end");
  }
  addText(layout.svg, right, top - 10, "m", "tick end");
}
