import { useState } from "preact/hooks";
import { download } from "../actions";
import { Board } from "../board/Board";
import { drawingOf } from "../board/drawing";
import { Card } from "../parts/Card";
import { Changes } from "../parts/Changes";
import { Choice } from "../parts/Fields";
import { useAnswer } from "../parts/hooks";
import { planTitle, sentence, stem } from "../parts/wording";
import { go, route } from "../route";
import { address } from "../server/requests";
import type { ComparisonView, PlanView } from "../server/views";
import { folder } from "../state";
import { Delays, Figures } from "./Tables";
import { WhatIf } from "./WhatIf";

export function Compare({ plan }: { plan: PlanView }) {
  const others = folder.value?.plans.filter(({ name }) => name !== plan.name) ?? [];
  const other =
    others.find(({ name }) => name === route.value.against) ??
    others.findLast(({ yard }) => yard === plan.yard);
  const names = other && [plan.name, other.name];
  const { answer: comparison, fault } = useAnswer<ComparisonView>(
    names && address("comparison", names),
    `${plan.version} ${other?.version}`,
  );
  const { answer: second } = useAnswer<PlanView>(
    other && address("plan", [other.name]),
    other?.version,
  );
  const advice = others.length
    ? "Choose a second plan, or ask what if."
    : "There is one plan so far. Ask what if, or copy it and change the copy.";
  const pending = other?.isSolving ? `${stem(other.name)} is still being solved.` : "Comparing…";
  const lines = (!other?.isSolving && comparison?.verdicts) || [
    sentence(fault ?? (other ? pending : advice)),
  ];
  return (
    <>
      <div class="top">
        <div
          id="verdict"
          class={`verdict ${fault || comparison?.hasClashes ? "bad" : "fair"}`}
          role="status"
        >
          <h1 class="headline">
            {other ? `${stem(plan.name)} against ${stem(other.name)}` : "Compare"}
          </h1>
          {lines.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </div>
        {others.length > 0 && (
          <div class="row">
            <Choice
              label="Against"
              value={other?.name ?? ""}
              options={others.map((each) => [each.name, planTitle(each)])}
              onChange={(against) => go({ against })}
            />
            <button
              type="button"
              disabled={!comparison || comparison.hasClashes}
              onClick={() => names && download(names, "comparison")}
            >
              Download the comparison
            </button>
          </div>
        )}
      </div>
      <div class="columns form-first">
        <div>
          {comparison && <Figures comparison={comparison} />}
          <WhatIf plan={plan} />
          {comparison && <Delays comparison={comparison} />}
        </div>
        <div>
          <Either plans={second ? [plan, second] : [plan]} />
          {comparison?.brief && (
            <Card title="What moved">
              <p>{comparison.brief}</p>
              <Changes changes={comparison.changes} />
            </Card>
          )}
        </div>
      </div>
    </>
  );
}

/** One chart that flips between the plans, since the eye then finds what moves. */
function Either({ plans }: { plans: PlanView[] }) {
  const [chosen, choose] = useState("");
  const [selected, select] = useState("");
  const drawn = plans.filter(({ drawing }) => drawing);
  const shown = drawn.find(({ name }) => name === chosen) ?? drawn.at(0);
  const drawing = shown && drawingOf(shown);
  if (!drawing) return null;
  return (
    <Board drawing={drawing} selected={selected} onSelect={select}>
      {drawn.length > 1 && (
        <div class="tabs">
          {drawn.map(({ name }) => (
            <button
              key={name}
              type="button"
              aria-pressed={name === shown.name}
              onClick={() => choose(name)}
            >
              {stem(name)}
            </button>
          ))}
        </div>
      )}
    </Board>
  );
}
