// Ties the mouse, fingers and keys to the chart.

import type { Chart } from "./chart";
import { thingAt } from "./picking";
import { clamp } from "./spans";
import type { Point } from "./svg";
import type { Thing } from "./things";
import type { Axis } from "./view";

const TAP_LEEWAY = 5;

/** A thing that is held by the pointer. */
export interface Drag {
  move(point: Point): void;
  drop(): void;
  cancel(): void;
}

export interface Handlers {
  tap(thing: Thing | undefined, point: Point): void;
  /** To the pass before, or to the next. */
  step(way: number): void;
  /** If it gives no drag, the pointer pans the chart. */
  grab?(thing: Thing, point: Point, byFinger: boolean): Drag | undefined;
}

export function listen(chart: Chart, handlers: Handlers) {
  listenToPointers(chart, handlers);
  listenToWheel(chart);
  const pan = (axis: Axis, share: number) => () => {
    chart.view.pan(axis, share);
    chart.draw();
  };
  onKeys(chart.parts.svg, {
    "+": () => chart.zoom(2),
    "=": () => chart.zoom(2),
    "-": () => chart.zoom(0.5),
    0: () => chart.showWhole(),
    ArrowLeft: () => handlers.step(-1),
    ArrowRight: () => handlers.step(1),
    ShiftArrowLeft: pan("times", -0.2),
    ShiftArrowRight: pan("times", 0.2),
    ShiftArrowDown: pan("positions", -0.2),
    ShiftArrowUp: pan("positions", 0.2),
    Escape: () => chart.showDetails(),
  });
}

export function onKeys(element: GlobalEventHandlers, actions: Record<string, () => void>) {
  element.addEventListener("keydown", (event) => {
    const action =
      actions[event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

function pointOf({ parts }: Chart, { clientX, clientY }: MouseEvent): Point {
  const frame = parts.svg.getBoundingClientRect();
  return { x: clientX - frame.left, y: clientY - frame.top };
}

function listenToPointers(chart: Chart, handlers: Handlers) {
  const { svg } = chart.parts;
  const pressed = new Map<number, Point>();
  let travelled = 0;
  let drag: Drag | undefined;
  const thingUnder = (event: PointerEvent) =>
    thingAt(chart.layout, pointOf(chart, event), event.pointerType === "touch" ? 18 : 8);
  const letGo = () => {
    drag?.cancel();
    drag = undefined;
  };

  svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const point = pointOf(chart, event);
    letGo();
    if (!pressed.size) {
      const thing = thingUnder(event);
      travelled = 0;
      drag = thing && handlers.grab?.(thing, point, event.pointerType === "touch");
    }
    pressed.set(event.pointerId, point);
    svg.setPointerCapture(event.pointerId);
  });

  svg.addEventListener("pointermove", (event) => {
    const [before, point] = [pressed.get(event.pointerId), pointOf(chart, event)];
    if (!before) return chart.showDetails(thingUnder(event), point);
    pressed.set(event.pointerId, point);
    travelled += Math.hypot(point.x - before.x, point.y - before.y);
    const other = [...pressed.values()].find((place) => place !== point);
    if (other) {
      const apart = ({ x, y }: Point) => Math.hypot(x - other.x, y - other.y) || 1;
      chart.zoomAt(apart(point) / apart(before), other);
    } else if (travelled > TAP_LEEWAY) {
      if (drag) return drag.move(point);
      const { view, layout } = chart;
      view.pan("times", (before.x - point.x) / (layout.right - layout.left));
      view.pan("positions", (point.y - before.y) / layout.panels[0].height);
      chart.drawSoon();
    }
  });

  svg.addEventListener("pointerup", (event) => {
    if (!pressed.delete(event.pointerId)) return;
    if (travelled > TAP_LEEWAY) drag?.drop();
    else handlers.tap(thingUnder(event), pointOf(chart, event));
    drag = undefined;
  });

  svg.addEventListener("pointercancel", (event) => {
    pressed.delete(event.pointerId);
    letGo();
  });
  svg.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    pressed.clear();
    letGo();
  });
  // Or the finger would scroll the page instead.
  svg.addEventListener("touchmove", (event) => drag && event.preventDefault(), { passive: false });
  svg.addEventListener(
    "pointerleave",
    (event) => event.pointerType === "mouse" && chart.showDetails(),
  );
  svg.addEventListener("blur", () => chart.showDetails());
  svg.addEventListener("dblclick", (event) => chart.zoomAt(2, pointOf(chart, event)));
}

// The plain wheel scrolls the page, until the chart has been clicked.
function listenToWheel(chart: Chart) {
  const { svg } = chart.parts;
  svg.addEventListener(
    "wheel",
    (event) => {
      const meant = event.ctrlKey || event.metaKey || document.activeElement === svg;
      if (!meant || (event.deltaY > 0 && chart.view.zoom === 1 && !event.ctrlKey)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      chart.zoomAt(Math.exp(clamp(-pixels / 100, -0.4, 0.4)), pointOf(chart, event));
    },
    { passive: false },
  );
}
