import type { ComponentChildren } from "preact";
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
        <p key={line}>{line}</p>
      ))}
      {plan.trouble.map((line) => (
        <p key={line} class="worse">
          {line}
        </p>
      ))}
      {plan.warnings.length > 0 && (
        <details>
          <summary>Warnings: {plan.warnings.length}</summary>
          {plan.warnings.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </details>
      )}
      {children}
    </div>
  );
}
