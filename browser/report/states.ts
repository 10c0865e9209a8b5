// What each machine and berth is doing at one time, in words.

import type { Plan } from "../chart/plan";
import { during, type Span } from "../chart/spans";
import { add } from "../chart/svg";
import { stateAt } from "../chart/things";
import { figure, shortened, usageAt } from "../chart/wording";

export function listStates(plan: Plan, now: number, list: Element) {
  const { berths, usages } = plan.data;
  const state = (subject: string, words: string, kind = "") => {
    const item = add(list, "li", { class: kind });
    add(item, "strong").textContent = shortened(subject, 20);
    item.append(` ${words}`);
  };
  list.replaceChildren();
  for (const machine of plan.machines) {
    const { position, doing, pile } = stateAt(machine, now);
    const what = pile ? `${doing} ${shortened(pile.name, 16)}` : doing;
    state(machine.name, `${what} at ${figure(position)} m`, machine.livery);
  }
  for (const [berth, name] of berths.slice(0, 12).entries())
    state(`${name}:`, berthState(plan, berth, now));
  const queue = plan.visits.filter((visit) => visit.eta <= now && now < visit.taken[0]);
  if (berths.length)
    state(
      "Waiting:",
      queue
        .slice(0, 20)
        .map((visit) => visit.name)
        .join(", ") || "no vessel",
    );
  for (const usage of usages.filter((usage) => usage.unit))
    state(`${usage.name}:`, usageAt(usage, now));
}

function berthState(plan: Plan, berth: number, now: number) {
  const isNow = (span: Span & { berth: number }) => span.berth === berth && during(span, now);
  const visit = plan.visits.find(({ berth, taken, sails }) =>
    isNow({ berth, t0: taken[0], t1: sails }),
  );
  if (visit && now >= visit.t1)
    return `${visit.name}, waiting ${visit.tide ? "for the tide" : "to sail"}`;
  if (visit) return visit.name;
  if (plan.outages.some(isNow)) return "out of use";
  return plan.idleBerths.some(isNow) ? "turning round" : "free";
}
