// Violations on the chart, each with its number nearby.

function isMarkedOn({ rail, pad }, mark) {
  if (pad && mark.pads.length) return mark.pads.includes(pad.index);
  return (pad?.rails ?? [rail]).some(({ index }) => mark.rails.includes(index));
}

// A violation with only a time or only a place is a line across the panel.
function drawMarks(panel) {
  const { top, height } = panel;
  panel.badges = [];
  for (const mark of marks) {
    const { time, position } = mark;
    if (!isMarkedOn(panel, mark) || (time === null && position === null)) continue;
    const place = position === null ? null : clamp(position, ...whole.positions);
    if (time !== null && !overlaps(time, time, view.times)) continue;
    if (place !== null && !overlaps(place, place, view.positions)) continue;
    const x = time === null ? layout.left : layout.x(time);
    const y = place === null ? top : panel.y(place);
    const group = add(chart, "g", { class: "mark" });
    if (time === null) addPath(group, "guide", [line(data.byPad ? layout.left : layout.padsLeft, y, layout.right, y)]);
    else if (place === null) addPath(group, "guide", [line(x, top, x, top + height)]);
    else add(group, "circle", { class: "ring", cx: x, cy: y, r: 7 });
    const badge = freeBadgePlace(panel, x, y);
    panel.badges.push({ mark, x, y, badge });
    if (!badge) continue;
    const share = 7 / Math.hypot(badge.x - x, badge.y - y);
    addPath(group, "", [line(x + share * (badge.x - x), y + share * (badge.y - y), badge.x, badge.y)]);
    add(group, "circle", { class: "badge", cx: badge.x, cy: badge.y, r: 10 });
    addText(group, badge.x, badge.y, mark.number);
  }
}

function freeBadgePlace({ badges, top, height }, x, y) {
  const places = [24, 44].flatMap((reach) => [-1, 1, -3, 3, 0, -2, 2, 4].map((eighth) => (
    { x: x + reach * Math.cos((eighth * Math.PI) / 4), y: y + reach * Math.sin((eighth * Math.PI) / 4) }
  )));
  const inside = ({ x, y }) => x > layout.left && x < layout.width - 10 && y > top && y < top + height;
  const clear = ({ x, y }) => badges.every(({ badge }) => !badge || Math.hypot(badge.x - x, badge.y - y) > 20);
  return places.find((place) => inside(place) && clear(place));
}
