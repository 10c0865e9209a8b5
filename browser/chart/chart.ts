// The time-space diagram: the berths, then a panel for each rail or pad, between two time axes.
// The report and the planning page each give it a host, which adds what is theirs.

import { drawPositionAxis, drawTimeAxes } from "./axes";
import { drawBerths } from "./berths";
import { drawHighlight, showNote } from "./details";
import { type Format, Layout, type Panel } from "./layout";
import { drawMachineRows } from "./machines";
import { drawMarks } from "./marks";
import { drawPad } from "./pads";
import type { Plan } from "./plan";
import { drawRail } from "./rails";
import { clamp, overlaps } from "./spans";
import { drawStrip } from "./strips";
import { add, addPath, line, type Point } from "./svg";
import { type Mark, type Pass, stateAt, type Thing } from "./things";
import { View } from "./view";

export interface Parts {
  axis: Element;
  svg: SVGSVGElement;
  /** For what changes often, so that a large chart is not painted again. */
  overlay: Element;
  note: HTMLElement;
}

export interface Host {
  format(): Omit<Format, "width">;
  /** After each drawing. `layer` is empty, and the host's own. */
  drawn(chart: Chart, layer: Element): void;
}

export class Chart {
  view: View;
  layout: Layout;
  /** The minute that has the user's attention, about which the keys zoom. */
  now = 0;
  private highlight?: Element;
  private pendingDrawing = 0;

  constructor(
    readonly parts: Parts,
    public plan: Plan,
    private readonly host: Host,
  ) {
    this.view = new View(plan);
    this.layout = this.measure();
  }

  /** Another plan of the same yard, through the same window. */
  replacePlan(plan: Plan) {
    this.plan = plan;
    this.view = new View(plan, this.view);
    this.draw();
  }

  draw() {
    cancelAnimationFrame(this.pendingDrawing);
    const { svg, overlay, axis, note } = this.parts;
    const layout = this.measure();
    this.layout = layout;
    for (const layer of [svg, overlay]) {
      layer.replaceChildren();
      layer.setAttribute("viewBox", `0 0 ${layout.width} ${layout.bottom + 52}`);
    }
    svg.classList.toggle("zoomed", this.view.zoom > 1);
    svg.classList.toggle("pans-both-ways", this.view.zoom > 1 && this.view.mostPositionZoom > 1);
    definePatterns(svg);
    drawTimeAxes(layout, axis);
    drawBerths(layout);
    drawMachineRows(layout);
    for (const panel of layout.panels) {
      drawPositionAxis(layout, panel);
      if (panel.pad) drawPad(layout, panel, panel.pad);
      else drawRail(layout, panel);
    }
    for (const strip of layout.strips) drawStrip(layout, strip);
    for (const panel of layout.panels) drawMarks(layout, panel);
    this.highlight = layout.plot({ top: 0, height: layout.bottom }, overlay);
    note.hidden = true;
    this.host.drawn(this, add(overlay, "g"));
  }

  /** Pointers report faster than a large plan can be drawn. */
  drawSoon() {
    cancelAnimationFrame(this.pendingDrawing);
    this.pendingDrawing = requestAnimationFrame(() => this.draw());
  }

  /** Describes a thing at a point of the chart or, given none, puts the note away. */
  showDetails(thing?: Thing, point?: Point) {
    this.highlight?.replaceChildren();
    this.parts.note.hidden = !thing;
    if (!thing || !point || !this.highlight) return;
    drawHighlight(this.layout, this.highlight, thing, point);
    const { left, top } = this.parts.svg.getBoundingClientRect();
    showNote(this.parts.note, this.plan, thing, { x: left + point.x, y: top + point.y });
  }

  /** The machine nearest to the middle of the view, so that zooming never ends on empty paper. */
  focusAt(minute: number): number {
    const middle = (this.view.positions[0] + this.view.positions[1]) / 2;
    const positions = this.plan.machines.map((machine) => stateAt(machine, minute).position);
    return positions.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))[0];
  }

  zoom(factor: number) {
    const { now, view } = this;
    const minute = overlaps(now, now, view.times) ? now : (view.times[0] + view.times[1]) / 2;
    view.zoomBy(factor, minute, clamp(this.focusAt(minute), ...view.positions));
    this.draw();
  }

  zoomAt(factor: number, { x, y }: Point) {
    const { layout, view } = this;
    const panel = layout.panelAt(y) ?? layout.panels[layout.panels.length - 1];
    view.zoomBy(
      factor,
      clamp(layout.x.invert(x), ...view.times),
      clamp(panel.y.invert(y), ...view.positions),
    );
    this.drawSoon();
  }

  showWhole() {
    this.view = new View(this.plan);
    this.draw();
  }

  goToPass(pass: Pass) {
    const panel = this.layout.panelOf(pass.machine.rail, pass.pile.pad);
    this.goTo(pass, panel, (pass.t0 + pass.t1) / 2, (pass.p0 + pass.p1) / 2);
  }

  goToMark(mark: Mark) {
    const { data, pads, rails } = this.plan;
    const pad = data.byPad ? pads[mark.pads[0]] : undefined;
    this.goTo(
      mark,
      this.layout.panelOf(pad?.rails[0] ?? rails[mark.rails[0]], pad),
      mark.time,
      mark.position,
    );
  }

  private goTo(thing: Thing, on: Panel, minute: number | null, position: number | null) {
    const number = this.layout.panels.indexOf(on);
    if (minute !== null) this.view.bringIn("times", minute);
    if (position !== null) this.view.bringIn("positions", position);
    this.now = minute ?? this.now;
    this.draw();
    const { layout } = this;
    const panel = layout.panels[number];
    const y = position === null ? panel.top : panel.y(clamp(position, ...this.view.positions));
    const onScreen = this.parts.svg.getBoundingClientRect().top + y;
    if (onScreen < 140 || onScreen > innerHeight - 100) scrollBy(0, onScreen - innerHeight / 2);
    this.showDetails(thing, { x: minute === null ? layout.left : layout.x(minute), y });
  }

  private measure() {
    const { svg } = this.parts;
    return new Layout(svg, this.plan, this.view, { width: svg.clientWidth, ...this.host.format() });
  }
}

function definePatterns(svg: Element) {
  const pattern = (id: string, size: number) =>
    add(svg, "pattern", {
      id,
      width: size,
      height: size,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(45)",
    });
  addPath(pattern("hatch", 4), "hatching", [line(2, 0, 2, 4)]);
  addPath(pattern("cross-hatch", 5), "hatching fine", [line(2, 0, 2, 5), line(0, 2, 5, 2)]);
}
