// A row for each machine, with its passes as bars.

import { type Layout, rowMiddle } from "./layout";
import type { Span } from "./spans";
import { add, addPath, addText, fitted } from "./svg";
import { isDelivery } from "./things";

export function drawMachineRows(layout: Layout) {
  const { plan, view, machineRows } = layout;
  if (!machineRows.height) return;
  const plot = layout.plot(machineRows);
  plan.machines.forEach((machine, row) => {
    const group = add(plot, "g", { class: machine.livery });
    const bars = (spans: Span[], half: number) =>
      spans.map((span) => layout.barOf(span, machineRows, row, half));
    const passes = machine.passes.filter(view.showsTime);
    const loadings = passes.filter((pass) => !isDelivery(pass));
    addPath(group, "downtime", bars(machine.downtimes.filter(view.showsTime), 0.4));
    addPath(group, "train-bar", bars(passes.filter(isDelivery), 0.22));
    addPath(group, "pass-bar", bars(loadings, 0.4));
    const middle = rowMiddle(machineRows, row);
    for (const pass of loadings) {
      const [left, right] = layout.xsOf(pass);
      const text = fitted(pass.pile.name, right - left - 3, 10);
      if (text) addText(group, (left + right) / 2, middle, text, "small");
    }
    addText(
      layout.svg,
      layout.left - 6,
      middle,
      layout.rowTitle(machine.name),
      `name end ${machine.livery}`,
    );
  });
}
