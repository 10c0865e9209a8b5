import type { ComponentChildren } from "preact";
import { Card, Scroll } from "../parts/Card";
import type { PlanView } from "../server/views";

export function Verdict({ plan, children }: { plan: PlanView; children?: ComponentChildren }) {
  return (
    // A search would otherwise be read out at every improvement.
    <div
      id="verdict"
      class={`verdict ${plan.tone}`}
      role="status"
      aria-busy={plan.isSolving}
      data-step={plan.step}
    >
      <h1 class="headline">{plan.headline}</h1>
      {plan.detail.map((line) => (
        <p key={line} class={plan.drawing ? "brief" : undefined}>
          {line}
        </p>
      ))}
      {plan.trouble.map((line) => (
        <p key={line} class="worse">
          {line}
        </p>
      ))}
      {children}
    </div>
  );
}

export function Warnings({ plan: { warnings } }: { plan: PlanView }) {
  if (!warnings.length) return null;
  return (
    <Card title="Warnings">
      <Scroll name="List of warnings">
        <ul class="lines">
          {warnings.map((line) => (
            <li key={line}>{line}</li>
          ))}
        </ul>
      </Scroll>
    </Card>
  );
}
