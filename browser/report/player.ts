// The slider and the Play button, and the cursor that they move over the chart.

import type { Chart } from "../chart/chart";
import { onKeys } from "../chart/gestures";
import { clamp, extent, overlaps } from "../chart/spans";
import { add, addPath, line, pixel } from "../chart/svg";
import { stateAt } from "../chart/things";
import { byId } from "./elements";
import { listStates } from "./states";
import { drawYard } from "./yard";

const MILLISECONDS_TO_PLAY_A_VIEW = 24000;

export class Player {
  private readonly slider = byId<HTMLInputElement>("slider");
  private readonly button = byId("play");
  private cursor?: Element;
  private playing = 0;

  constructor(private readonly chart: Chart) {
    const nudge = (share: number) => () =>
      this.moveTime(chart.now + share * extent(chart.view.times));
    onKeys(this.slider, { ArrowLeft: nudge(-0.01), ArrowRight: nudge(0.01) });
    this.slider.addEventListener("input", () => this.moveTime(this.slider.valueAsNumber));
    this.button.addEventListener("click", () => (this.playing ? this.pause() : this.play()));
  }

  drawOn(layer: Element) {
    const { layout, now } = this.chart;
    this.cursor = layout.plot({ top: 0, height: layout.bottom }, layer);
    this.setTime(now);
  }

  setTime(minute: number) {
    const { chart, slider } = this;
    chart.now = clamp(minute, ...chart.plan.data.times);
    const words = chart.plan.clock.say(chart.now);
    slider.value = String(chart.now);
    slider.setAttribute("aria-valuetext", words);
    byId("now").textContent = words;
    if (this.cursor) drawCursor(chart, this.cursor);
    drawYard(chart, byId("yard"));
    listStates(chart.plan, chart.now, byId("states"));
  }

  /** The view follows, if it must. */
  private moveTime(minute: number) {
    const { chart } = this;
    if (overlaps(minute, minute, chart.view.times)) return this.setTime(minute);
    chart.now = minute;
    chart.view.bringIn("times", minute);
    chart.view.bringIn("positions", chart.focusAt(minute));
    chart.draw();
  }

  private play() {
    const { chart } = this;
    const [first, last] = chart.plan.data.times;
    if (chart.now >= last) this.moveTime(first);
    this.button.textContent = "Pause";
    let before: number | undefined;
    const advance = (now: number) => {
      this.moveTime(
        chart.now +
          (extent(chart.view.times) * (now - (before ?? now))) / MILLISECONDS_TO_PLAY_A_VIEW,
      );
      before = now;
      if (chart.now < last) this.playing = requestAnimationFrame(advance);
      else this.pause();
    };
    this.playing = requestAnimationFrame(advance);
  }

  private pause() {
    cancelAnimationFrame(this.playing);
    this.playing = 0;
    this.button.textContent = "Play";
  }
}

function drawCursor({ layout, view, now }: Chart, layer: Element) {
  const x = layout.x(now);
  layer.replaceChildren();
  addPath(layer, "cursor", [line(x, 0, x, layout.bottom)]);
  for (const { machines, y } of layout.panels) {
    for (const machine of machines) {
      const { position } = stateAt(machine, now);
      if (!overlaps(position, position, view.positions)) continue;
      add(layer, "circle", {
        class: `dot ${machine.livery}`,
        cx: pixel(x),
        cy: y(position),
        r: 3.5,
      });
    }
  }
}
