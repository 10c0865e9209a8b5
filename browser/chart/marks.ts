// Violations on the chart, each with its number nearby.

import type { Layout, Panel } from "./layout";
import { clamp, overlaps } from "./spans";
import { add, addPath, addText, line, type Point } from "./svg";
import type { Mark } from "./things";

function isMarkedOn({ rails, pad }: Panel, mark: Mark) {
  if (pad && mark.pads.length) return mark.pads.includes(pad.index);
  return rails.some(({ index }) => mark.rails.includes(index));
}

/** A violation with only a time or only a place is a line across the panel. */
export function drawMarks(layout: Layout, panel: Panel) {
  const { view } = layout;
  const { top, height } = panel;
  for (const mark of layout.plan.marks) {
    const { time, position } = mark;
    if (!isMarkedOn(panel, mark) || (time === null && position === null)) continue;
    const place = position === null ? null : clamp(position, ...view.whole.positions);
    if (time !== null && !overlaps(time, time, view.times)) continue;
    if (place !== null && !overlaps(place, place, view.positions)) continue;
    const x = time === null ? layout.left : layout.x(time);
    const y = place === null ? top : panel.y(place);
    const group = add(layout.svg, "g", { class: "mark" });
    if (time === null)
      addPath(group, "guide", [
        line(panel.pad ? layout.left : layout.padsLeft, y, layout.right, y),
      ]);
    else if (place === null) addPath(group, "guide", [line(x, top, x, top + height)]);
    else add(group, "circle", { class: "ring", cx: x, cy: y, r: 7 });
    const badge = freeBadgePlace(layout, panel, { x, y });
    panel.badges.push({ mark, x, y, badge });
    if (!badge) continue;
    const share = 7 / Math.hypot(badge.x - x, badge.y - y);
    addPath(group, "", [
      line(x + share * (badge.x - x), y + share * (badge.y - y), badge.x, badge.y),
    ]);
    add(group, "circle", { class: "badge", cx: badge.x, cy: badge.y, r: 10 });
    addText(group, badge.x, badge.y, mark.number);
  }
}

function freeBadgePlace(layout: Layout, { badges, top, height }: Panel, { x, y }: Point) {
  const places = [24, 44].flatMap((reach) =>
    [-1, 1, -3, 3, 0, -2, 2, 4].map((eighth) => ({
      x: x + reach * Math.cos((eighth * Math.PI) / 4),
      y: y + reach * Math.sin((eighth * Math.PI) / 4),
    })),
  );
  const inside = ({ x, y }: Point) =>
    x > layout.left && x < layout.width - 10 && y > top && y < top + height;
  const clear = ({ x, y }: Point) =>
    badges.every(({ badge }) => !badge || Math.hypot(badge.x - x, badge.y - y) > 20);
  return places.find((place) => inside(place) && clear(place));
}
