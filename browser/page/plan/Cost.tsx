import { Card } from "../parts/Card";
import { VesselShifts } from "../parts/Changes";
import { by } from "../parts/wording";
import type { PlanView } from "../server/views";

const A_SECOND = 1 / 60;

export function Cost({ plan }: { plan: PlanView }) {
  if (!plan.cost) return null;
  const { objective, vessels, moved } = plan.cost;
  return (
    <Card title="What it costs">
      <p>
        <strong>{plan.undo}.</strong>{" "}
        {objective !== null && (
          <>
            The {plan.objectiveName.toLowerCase()} is{" "}
            {Math.abs(objective) < A_SECOND ? (
              "the same"
            ) : (
              <span class={objective > 0 ? "worse" : "better"}>
                {by(objective, "longer", "shorter")}
              </span>
            )}
            {plan.tone === "bad" ? ", if the plan could be run." : "."}
          </>
        )}
      </p>
      {moved && <p class="muted">{moved}</p>}
      {plan.drawing?.data.visits.length ? <VesselShifts vessels={vessels} /> : null}
    </Card>
  );
}
