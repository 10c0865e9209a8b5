// The report of one plan: the chart, and the yard from above at the slider's time.

import "./tables";
import { Chart } from "../chart/chart";
import { listen } from "../chart/gestures";
import { Plan } from "../chart/plan";
import { clamp } from "../chart/spans";
import { byId } from "./elements";
import { Player } from "./player";

const plan = new Plan(JSON.parse(byId("plan").textContent));
const svg = byId<SVGSVGElement>("chart");
let printing = false;

const chart = new Chart(
  { svg, axis: byId("axis"), overlay: byId("overlay"), note: byId("details") },
  plan,
  {
    format: () => ({ printing }),
    drawn: (_, layer) => player.drawOn(layer),
  },
);
const player: Player = new Player(chart);

let steppedTo = -1;
listen(chart, {
  tap(thing, point) {
    if (point.x >= chart.layout.left) player.setTime(chart.layout.x.invert(point.x));
    chart.showDetails(thing, point);
  },
  step(way) {
    if (!plan.passes.length) return;
    steppedTo = clamp(steppedTo + way, 0, plan.passes.length - 1);
    chart.goToPass(plan.passes[steppedTo]);
  },
});

byId("zoom-in").addEventListener("click", () => chart.zoom(2));
byId("zoom-out").addEventListener("click", () => chart.zoom(0.5));
byId("zoom-reset").addEventListener("click", () => chart.showWhole());
for (const button of document.querySelectorAll<HTMLElement>("[data-mark]")) {
  button.addEventListener("click", () => chart.goToMark(plan.marks[Number(button.dataset.mark)]));
}

addEventListener("resize", () => svg.clientWidth !== chart.layout.width && chart.drawSoon());
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    printing = type === "beforeprint";
    chart.draw();
  });
}

chart.draw();
// A scroll bar that the drawing has just brought in takes some of its width.
if (svg.clientWidth !== chart.layout.width) chart.draw();
