// The report's chart as the page uses it: with a selection, pins, and things to drag.

import { Chart, type Parts } from "../../chart/chart";
import { type Drag, listen } from "../../chart/gestures";
import { isIn } from "../../chart/layout";
import { clamp } from "../../chart/spans";
import { add, addPath, addText, type Point, textWidth } from "../../chart/svg";
import { isDelivery, type Thing } from "../../chart/things";
import type { Edit } from "../server/commands";
import type { Ground } from "../server/views";
import type { Drawing } from "./drawing";
import { aimFor, type Landing } from "./moves";
import { cornerOf, pileShape, shapesOf } from "./shapes";

/** Pixels of the window that the header, the verdict and the axes take. */
const AROUND_THE_CHART = 310;

export interface Scene {
  drawing: Drawing;
  selected: string;
  onSelect(key: string): void;
  pins?: string[];
  /** Where stockpiles were to lie in an earlier plan. */
  oldGround?: Ground[];
  /** Without it, nothing can be dragged. */
  onEdit?(edit: Edit): Promise<unknown>;
}

export class Surface {
  readonly chart: Chart;
  private marks?: Element;
  private ghost?: Element;

  constructor(
    parts: Parts,
    private scene: Scene,
  ) {
    this.chart = new Chart(parts, scene.drawing.plan, {
      format: () => ({ hasMachineRows: true, height: innerHeight - AROUND_THE_CHART }),
      drawn: (_, layer) => {
        this.marks = add(layer, "g");
        this.ghost = add(layer, "g", { class: "ghost" });
        this.drawMarks();
      },
    });
    listen(this.chart, {
      tap: (thing, point) => {
        this.scene.onSelect(this.subjectAt(thing, point)?.key ?? "");
        this.chart.showDetails(thing, point);
      },
      step: (way) => this.step(way),
      grab: (thing, point, byFinger) => this.grab(thing, point, byFinger),
    });
    this.chart.draw();
  }

  show(scene: Scene) {
    const isNew = scene.drawing !== this.scene.drawing;
    this.scene = scene;
    if (isNew) this.chart.replacePlan(scene.drawing.plan);
    else this.drawMarks();
  }

  /** Zoomed in, the view follows a selection that was made elsewhere. */
  reveal(key: string) {
    const subject = this.scene.drawing.find(key);
    if (!subject) return;
    const { chart } = this;
    const { t0, t1 } = subject.kind === "pile" ? subject.thing.life : subject.thing;
    chart.now = (clamp(t0, ...chart.plan.data.times) + clamp(t1, ...chart.plan.data.times)) / 2;
    if (shapesOf(chart.layout, subject).length) return;
    chart.view.bringIn("times", chart.now);
    if (subject.kind === "pile" && subject.thing.pad)
      chart.view.bringIn("positions", subject.thing.p0);
    chart.draw();
  }

  private drawMarks() {
    const {
      marks,
      chart: { layout },
    } = this;
    const { drawing, selected, pins = [], oldGround = [] } = this.scene;
    if (!marks) return;
    marks.replaceChildren();
    const shown = oldGround.filter(layout.view.shows);
    addPath(
      marks,
      "old-ground",
      shown.map((ground) => pileShape(layout, drawing.plan.pads[ground.pad], ground)),
    );
    const subject = drawing.find(selected);
    addPath(marks, "selected", subject ? shapesOf(layout, subject) : []);
    for (const pinned of new Set(pins.map((pin) => drawing.readPin(pin).subject))) {
      const corner = pinned && cornerOf(layout, pinned);
      if (corner) add(marks, "circle", { class: "pin", cx: corner.x, cy: corner.y, r: 4 });
    }
  }

  private step(way: number) {
    const { drawing, selected, onSelect } = this.scene;
    const passes = drawing.subjects.filter((subject) => subject.kind === "pass");
    const next =
      passes[clamp(passes.findIndex(({ key }) => key === selected) + way, 0, passes.length - 1)];
    if (!next) return;
    this.scene.selected = next.key; // a key that repeats comes again before the page is rendered
    onSelect(next.key);
    this.chart.goToPass(next.thing);
  }

  /** Trains cross their stockpile everywhere, so they are taken in the machines' rows alone. */
  private subjectAt(thing: Thing | undefined, { y }: Point) {
    const isOverPile =
      thing?.kind === "move" && isDelivery(thing) && !isIn(this.chart.layout.machineRows, y);
    return this.scene.drawing.subjectOf(isOverPile ? thing.pile : thing);
  }

  /** A finger drags only what it has tapped first, since it must also be able to scroll. */
  private grab(thing: Thing, from: Point, byFinger: boolean): Drag | undefined {
    const { drawing, selected, onSelect, onEdit } = this.scene;
    const subject = this.subjectAt(thing, from);
    if (!onEdit || !subject || (byFinger && subject.key !== selected)) return undefined;
    const aim = aimFor(drawing, this.chart.layout, subject, from);
    if (!aim) return undefined;
    let landing: Landing | undefined;
    const cancel = () => this.ghost?.replaceChildren();
    return {
      cancel,
      move: (point) => {
        if (!landing) this.chart.showDetails();
        landing = aim(point);
        this.drawGhost(landing, point);
      },
      drop: () => {
        onSelect(subject.key);
        if (landing?.edit) onEdit(landing.edit).then(cancel);
        else cancel();
      },
    };
  }

  private drawGhost({ shapes, words }: Landing, { x, y }: Point) {
    if (!this.ghost) return;
    this.ghost.replaceChildren();
    addPath(this.ghost, "", shapes);
    const half = textWidth(words, 14) / 2;
    addText(
      this.ghost,
      clamp(x, half, this.chart.layout.width - half),
      y < 40 ? y + 32 : y - 24,
      words,
      "name",
    );
  }
}
