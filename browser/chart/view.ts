// The part of a plan that is shown.

import type { Range } from "./data";
import type { Plan } from "./plan";
import { clamp, extent, overlaps, type Span, type Stretch } from "./spans";

export type Axis = "times" | "positions";

const padded = (range: Range, share: number): Range => [
  range[0] - share * extent(range),
  range[1] + share * extent(range),
];

function fitInto([low, high]: Range, start: number, length: number): Range {
  const from = clamp(start, low, high - length);
  return [from, from + length];
}

export class View {
  readonly whole: Record<Axis, Range>;
  /** Zooming stretches time. It stretches position only until a typical stockpile can be read. */
  readonly mostPositionZoom: number;
  times: Range;
  positions: Range;
  zoom = 1;

  /** It stays where `before` had zoomed in, if the plan has only changed. */
  constructor(
    private readonly plan: Plan,
    before?: View,
  ) {
    this.whole = {
      times: padded(plan.data.times, 0.008),
      positions: padded(plan.data.positions, 0.025),
    };
    this.mostPositionZoom = clamp(extent(this.whole.positions) / plan.typicalPile / 24, 1, 1e5);
    this.times = this.whole.times;
    this.positions = this.whole.positions;
    if (!before || before.zoom === 1) return;
    for (const axis of ["times", "positions"] as const) {
      const length = Math.min(extent(before[axis]), extent(this.whole[axis]));
      this[axis] = fitInto(this.whole[axis], before[axis][0], length);
    }
    this.zoom = extent(this.whole.times) / extent(this.times);
  }

  /** The given time and position stay where they are on the page. */
  zoomBy(factor: number, time: number, position: number) {
    this.zoom = clamp(this.zoom * factor, 1, Math.max(1000, 4 * this.mostPositionZoom));
    const about = (axis: Axis, fixed: number, zoom: number) => {
      const length = extent(this.whole[axis]) / zoom;
      const share = (fixed - this[axis][0]) / extent(this[axis]);
      this[axis] = fitInto(this.whole[axis], fixed - share * length, length);
    };
    about("times", time, this.zoom);
    about("positions", position, Math.min(this.zoom, this.mostPositionZoom));
  }

  /** By a share of what is shown. */
  pan(axis: Axis, share: number) {
    const length = extent(this[axis]);
    this[axis] = fitInto(this.whole[axis], this[axis][0] + share * length, length);
  }

  bringIn(axis: Axis, value: number) {
    const share = (value - this[axis][0]) / extent(this[axis]);
    if (share < 0.05 || share > 0.95) this.pan(axis, share - 0.5);
  }

  /** The part of the plan's own time that is in view. */
  get shownSpan(): Range {
    const [first, last] = this.plan.data.times;
    return [Math.max(this.times[0], first), Math.min(this.times[1], last)];
  }

  readonly showsTime = ({ t0, t1 }: Span) => overlaps(t0, t1, this.times);
  readonly shows = (stretch: Stretch) =>
    this.showsTime(stretch) && overlaps(stretch.p0, stretch.p1, this.positions);

  clipped({ t0, t1, p0, p1 }: Stretch): Stretch {
    return { t0: clamp(t0, ...this.shownSpan), t1: clamp(t1, ...this.shownSpan), p0, p1 };
  }
}
