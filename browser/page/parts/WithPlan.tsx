import type { VNode } from "preact";
import { solve } from "../actions";
import { linkTo, route } from "../route";
import type { PlanView } from "../server/views";
import { plan, planFault } from "../state";
import { TimeLimit } from "./Fields";
import { sentence } from "./wording";

/** The chosen plan's view, or else why there is none and what to do. */
export function WithPlan({ children }: { children: (plan: PlanView) => VNode }) {
  if (planFault.value) {
    return (
      <div class="empty">
        <h1>This plan cannot be shown</h1>
        <p>{sentence(planFault.value)}</p>
        <a href={linkTo({ view: "yard" })}>Look at the yard</a>
      </div>
    );
  }
  if (plan.value) return children(plan.value);
  if (route.value.plan) return <p class="empty">Reading the plan…</p>;
  return (
    <div class="empty">
      <h1>This yard has no plan yet</h1>
      <div class="row">
        <TimeLimit />
        <button type="button" class="primary" onClick={() => solve(route.value.yard)}>
          Solve
        </button>
      </div>
    </div>
  );
}
