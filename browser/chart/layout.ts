// Where the parts of the chart lie, in pixels.

import type { Range, Usage } from "./data";
import type { Plan } from "./plan";
import { clamp, type Span, type Stretch } from "./spans";
import { addWindow, box, type Ends, type Point, type Scale, scale, widest } from "./svg";
import type { Downtime, Machine, Mark, Move, Pad, Rail } from "./things";
import type { View } from "./view";
import { shortened, tickLabel } from "./wording";

export interface Band {
  top: number;
  height: number;
}
export interface Strip extends Band {
  usage: Usage;
}

/** A band that is cut into rows, each `lane` high. */
export interface Rows extends Band {
  lane: number;
}

/** Position against time, for one rail or one pad. Drawing fills the lists, for picking to read. */
export interface Panel extends Band {
  rails: Rail[];
  pad?: Pad;
  machines: Machine[];
  y: Scale;
  shown: (Move | Downtime)[];
  labels: (Point & { stretch: Move | Downtime; width: number })[];
  badges: (Point & { mark: Mark; badge?: Point })[];
}

export interface Format {
  width: number;
  printing?: boolean;
  /** The height to fill, if the panels can share it and still be read. */
  height?: number;
  hasMachineRows?: boolean;
}

// The chart has to fit on one page of A4 or Letter, with its heading and its axes.
const [PAPER_WIDTH, PAPER_HEIGHT] = [720, 790];

export const isIn = ({ top, height }: Band, y: number) => y >= top && y < top + height;
export const rowAt = ({ top, lane }: Rows, y: number) => Math.floor((y - top) / lane);
export const rowMiddle = ({ top, lane }: Rows, row: number) => top + (row + 0.5) * lane;

export class Layout {
  readonly printing: boolean;
  readonly width: number;
  readonly narrow: boolean;
  readonly padsLeft: number;
  readonly padWidth: number;
  readonly left: number;
  readonly right: number;
  readonly x: Scale;
  readonly berths: Rows;
  readonly machineRows: Rows;
  readonly panels: Panel[];
  readonly strips: Strip[];
  bottom = 0;

  constructor(
    readonly svg: Element,
    readonly plan: Plan,
    readonly view: View,
    format: Format,
  ) {
    const { data, quayRows, machines } = plan;
    this.printing = format.printing ?? false;
    this.width = this.printing ? PAPER_WIDTH : Math.max(280, format.width);
    this.narrow = this.width < 600;
    this.padsLeft =
      widest(
        data.positions.map((end) => tickLabel(Math.round(end))),
        11.5,
      ) + 10;
    const names = plan.stockpiles.slice(0, 500).map((pile) => shortened(pile.name, 10));
    this.padWidth = this.narrow || data.byPad ? 16 : Math.max(38, widest(names, 10) + 10);
    const rowNames = [
      ...quayRows,
      ...(format.hasMachineRows ? machines.map(({ name }) => name) : []),
    ];
    const rowMargin =
      widest(
        rowNames.map((name) => this.rowTitle(name)),
        11.5,
      ) + 8;
    [this.left, this.right] = data.byPad
      ? this.marginsByPad(rowMargin)
      : this.marginsByRail(rowMargin);
    this.x = scale(view.times, this.left, this.right);

    const slim = (data.byPad && !format.hasMachineRows) || this.printing;
    this.berths = this.nextRows(
      2,
      quayRows.length,
      Math.min(slim ? 16 : 22, 240 / quayRows.length),
    );
    const strip = (usage: Usage) => ({
      usage,
      ...this.nextBand(this.narrow ? 18 : 6, this.printing ? 19 : 24),
    });
    // Usages without a unit count vessels or shiploaders, and belong with the berths.
    this.strips = data.usages.filter((usage) => !usage.unit).map(strip);
    this.machineRows = format.hasMachineRows
      ? this.nextRows(10, machines.length, 20)
      : this.nextRows(0, 0, 0);
    this.panels = this.nextPanels(format);
    this.strips.push(...data.usages.filter((usage) => usage.unit).map(strip));
  }

  rowTitle(name: string) {
    return shortened(name, this.narrow ? 9 : 20);
  }

  padTitle(name: string, limit: number) {
    return name.length === 1 && !this.narrow ? `Pad ${name}` : shortened(name, limit);
  }

  /** A group that shows nothing outside the band, or left of the axis. */
  plot({ top, height }: Band, layer = this.svg) {
    return addWindow(layer, this.left, top, this.right - this.left, height);
  }

  endsOf({ t0, t1, p0, p1 }: Stretch, { y }: Panel): Ends {
    return [this.x(t0), y(p0), this.x(t1), y(p1)];
  }

  boxOf(stretch: Stretch, panel: Panel) {
    return box(...this.endsOf(this.view.clipped(stretch), panel));
  }

  xsOf({ t0, t1 }: Span): Range {
    return [this.x(clamp(t0, ...this.view.times)), this.x(clamp(t1, ...this.view.times))];
  }

  /** A bar in one of the rows. `half` its height is a share of the row's. */
  barOf(span: Span, rows: Rows, row: number, half: number) {
    const [left, right] = this.xsOf(span);
    return box(left, rowMiddle(rows, row - half), right, rowMiddle(rows, row + half));
  }

  /** Where a thing of that rail is drawn: on its own pad, if there is a panel for each. */
  panelOf(rail: Rail, pad?: Pad): Panel {
    if (!this.plan.data.byPad) return this.panels[rail.index];
    return this.panels[(pad && rail.pads.includes(pad) ? pad : rail.pads[0]).index];
  }

  panelAt(y: number) {
    return this.panels.find(({ top, height }) => y >= top - 12 && y <= top + height + 6);
  }

  /** The pad under a point: that of its panel, or else of its column beside a rail's panel. */
  padAt({ x, y }: Point): Pad | undefined {
    const panel = this.panelAt(y);
    return panel?.pad ?? panel?.rails[0].pads[Math.floor((x - this.padsLeft) / this.padWidth)];
  }

  private nextBand(gap: number, height: number): Band {
    this.bottom += gap + height;
    return { top: this.bottom - height, height };
  }

  private nextRows(gap: number, count: number, lane: number): Rows {
    return { lane, ...this.nextBand(gap, lane * count) };
  }

  private nextPanels(format: Format): Panel[] {
    const { data, pads, rails } = this.plan;
    const places = data.byPad
      ? pads.map((pad) => ({ pad, rails: pad.rails }))
      : rails.map((rail) => ({ rails: [rail] }));
    const share = (height: number) =>
      (height - this.berths.height - this.machineRows.height - 25 * data.usages.length) /
        places.length -
      26;
    let each =
      ([380, 250][places.length - 1] ?? (data.byPad ? 170 : 250)) * (this.narrow ? 0.9 : 1);
    if (this.printing) each = clamp(share(PAPER_HEIGHT), 50, each);
    else if (format.height) each = clamp(share(format.height), 110, 380);
    return places.map((place) => {
      const { top, height } = this.nextBand(data.byPad ? 22 : 26, each);
      const machines = place.rails.flatMap((rail) => rail.machines);
      const y = scale(this.view.positions, top + height, top);
      return { ...place, machines, top, height, y, shown: [], labels: [], badges: [] };
    });
  }

  private marginsByPad(rowMargin: number): Range {
    const titles = this.narrow
      ? []
      : this.plan.data.usages.flatMap((usage) => [usage.name, usage.caption]);
    return [Math.max(this.padsLeft, rowMargin, widest(titles, 10) + 10), this.width - 2];
  }

  private marginsByRail(rowMargin: number): Range {
    const columns = Math.max(...this.plan.rails.map((rail) => rail.pads.length));
    const names = widest(
      this.plan.machines.map((machine) => shortened(machine.name, 12)),
      14.5,
    );
    return [
      Math.max(this.padsLeft + this.padWidth * columns + 6, rowMargin),
      this.width - (this.narrow ? 2 : names + 8),
    ];
  }
}
