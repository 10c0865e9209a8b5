// The objective and its bound, and how the search brought them together.

import { scale } from "../../chart/svg";
import { duration, figure } from "../../chart/wording";
import { Card } from "../parts/Card";
import type { PlanView, Progress } from "../server/views";
import { listedPlan } from "../state";

const [WIDTH, HEIGHT, TOP, BOTTOM] = [300, 126, 16, 108];

export function Search({ plan }: { plan: PlanView }) {
  const progress =
    (plan.isSolving && listedPlan.value?.isSolving && listedPlan.value.progress) || plan.progress;
  const live = plan.isSolving ? progress.at(-1) : undefined;
  const [objective, bound] = live ? [live[1], live[2]] : [plan.objective, plan.bound];
  const hasGap = objective !== null && bound !== null && (live || plan.tone !== "bad");
  const gap = hasGap && objective > 0 ? Math.max(0, (100 * (objective - bound)) / objective) : 0;
  return (
    <Card title={plan.isSolving ? "Searching…" : "How good it is"}>
      <dl class="gauges">
        <div>
          <dt>
            <i class="objective" />
            {plan.objectiveName}
          </dt>
          <dd>{objective === null ? "–" : duration(objective)}</dd>
        </div>
        <div>
          <dt>
            <i class="bound" />
            {plan.isPinnedSearch ? "Bound with pins" : "Lower bound"}
          </dt>
          <dd>{bound === null ? "–" : duration(bound)}</dd>
        </div>
        <div>
          <dt>Gap</dt>
          <dd>{hasGap ? `${figure(gap > 1e-4 ? Math.max(gap, 0.01) : 0)}%` : "–"}</dd>
        </div>
      </dl>
      <Curves progress={progress} />
      {plan.isSolving && (
        <p class="muted">Stop when it is good enough. It goes on if you close this tab.</p>
      )}
    </Card>
  );
}

function Curves({ progress }: { progress: Progress }) {
  const objectives = progress.flatMap(([, objective]) => objective ?? []);
  if (!objectives.length) return null;
  const seconds = Math.max(...progress.map(([second]) => second), 0.01);
  // A first plan can be so poor that the rest would look flat beside it.
  const most = Math.min(Math.max(...objectives), 3 * Math.min(...objectives)) || 1;
  const [x, y] = [scale([0, seconds * 1.02], 0, WIDTH), scale([0, most], BOTTOM, TOP)];
  const steps = (column: 1 | 2) => {
    const known = progress.filter((point) => point[column] !== null);
    const corners = known.map(
      (point, index) =>
        `${index ? "H" : "M"}${x(point[0])}${index ? "V" : " "}${y(Math.min(most, point[column] ?? 0))}`,
    );
    return corners.length ? `${corners.join("")}H${WIDTH}` : "";
  };
  return (
    <svg
      class="curves"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label="The best plan and the bound through the latest search"
    >
      <path class="grid" d={`M0 ${TOP}H${WIDTH}M0 ${BOTTOM}H${WIDTH}`} />
      <path class="bound" d={steps(2)} />
      <path class="objective" d={steps(1)} />
      <text class="tick start" x={0} y={TOP - 9}>
        {duration(most)}
      </text>
      <text class="tick start" x={0} y={HEIGHT - 8}>
        0
      </text>
      <text class="tick end" x={WIDTH} y={HEIGHT - 8}>
        {seconds < 60 ? `${figure(Math.ceil(seconds * 10) / 10)} s` : duration(seconds / 60)} of
        search
      </text>
    </svg>
  );
}
