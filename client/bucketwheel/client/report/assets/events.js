// Ties the mouse, fingers and keys to the actions, and draws the page.

const pressed = new Map();
let dragged = 0;
const TAP_LEEWAY = 5;

chart.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  if (!pressed.size) dragged = 0;
  pressed.set(event.pointerId, pointOf(event));
  chart.setPointerCapture(event.pointerId);
});

chart.addEventListener("pointermove", (event) => {
  const [before, point] = [pressed.get(event.pointerId), pointOf(event)];
  if (!before) return showDetails(thingAt(point, 8), point);
  pressed.set(event.pointerId, point);
  dragged += Math.hypot(point.x - before.x, point.y - before.y);
  const other = [...pressed.values()].find((place) => place !== point);
  if (other) {
    const apart = ({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1;
    zoomAtPoint(apart(point) / apart(before), other);
  } else if (dragged > TAP_LEEWAY) {
    panView("times", (before.x - point.x) / (layout.right - layout.left));
    panView("positions", (point.y - before.y) / layout.panels[0].height);
    redrawSoon();
  }
});

chart.addEventListener("pointerup", (event) => {
  if (!pressed.delete(event.pointerId) || dragged > TAP_LEEWAY) return;
  const point = pointOf(event);
  if (point.x >= layout.left) setTime(layout.x.invert(point.x));
  showDetails(thingAt(point, event.pointerType === "touch" ? 18 : 8), point);
});

chart.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
chart.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && showDetails());
chart.addEventListener("blur", () => showDetails());
chart.addEventListener("dblclick", (event) => zoomAtPoint(2, pointOf(event)));

// The plain wheel scrolls the page, until the chart has been clicked.
chart.addEventListener("wheel", (event) => {
  const meant = event.ctrlKey || event.metaKey || document.activeElement === chart;
  if (!meant || (event.deltaY > 0 && view.zoom === 1 && !event.ctrlKey)) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoomAtPoint(Math.exp(clamp(-pixels / 100, -0.4, 0.4)), pointOf(event));
}, { passive: false });

function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    const action = actions[event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

const panBy = (axis, share) => () => {
  panView(axis, share);
  redraw();
};

onKeys(chart, {
  "+": () => zoomAtCursor(2),
  "=": () => zoomAtCursor(2),
  "-": () => zoomAtCursor(0.5),
  0: showWholePlan,
  ArrowLeft: () => stepThroughPasses(-1),
  ArrowRight: () => stepThroughPasses(1),
  ShiftArrowLeft: panBy("times", -0.2),
  ShiftArrowRight: panBy("times", 0.2),
  ShiftArrowDown: panBy("positions", -0.2),
  ShiftArrowUp: panBy("positions", 0.2),
  Escape: () => showDetails(),
});

onKeys(slider, {
  ArrowLeft: () => moveTime(view.now - extent(view.times) / 100),
  ArrowRight: () => moveTime(view.now + extent(view.times) / 100),
});

slider.addEventListener("input", () => moveTime(slider.valueAsNumber));
byId("play").addEventListener("click", togglePlay);
byId("zoom-in").addEventListener("click", () => zoomAtCursor(2));
byId("zoom-out").addEventListener("click", () => zoomAtCursor(0.5));
byId("zoom-reset").addEventListener("click", showWholePlan);

for (const button of document.querySelectorAll("[data-mark]")) {
  const mark = marks[button.dataset.mark];
  const pad = data.byPad ? pads[mark.pads[0]] : undefined;
  button.addEventListener("click", () => goTo(mark, pad?.rails[0] ?? rails[mark.rails[0]], pad, mark.time, mark.position));
}

addEventListener("resize", () => chart.clientWidth !== layout.width && redrawSoon());
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    printing = type === "beforeprint";
    redraw();
  });
}

redraw();
// A scroll bar that the drawing has just brought in takes some of its width.
if (chart.clientWidth !== layout.width) redraw();
