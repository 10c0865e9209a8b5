// A replanning, for the planner to accept or not.

import { useState } from "preact/hooks";
import { act } from "../actions";
import { Board } from "../board/Board";
import { drawingOf } from "../board/drawing";
import { Card } from "../parts/Card";
import { Changes, VesselShifts } from "../parts/Changes";
import { onSingleClick } from "../parts/Fields";
import { Search } from "../plan/Search";
import { Verdict, Warnings } from "../plan/Verdict";
import type { PlanView, Proposal } from "../server/views";

export function Proposed({
  plan,
  proposal: { news, effects },
}: {
  plan: PlanView;
  proposal: Proposal;
}) {
  const drawing = drawingOf(plan);
  const [selected, select] = useState("");
  return (
    <>
      <div class="top">
        <Verdict plan={plan} />
        <div class="row">
          <button type="button" onClick={() => act({ kind: "reject" })}>
            Reject
          </button>
          <button
            type="button"
            class="primary"
            disabled={!plan.isSolving && !drawing}
            onClick={onSingleClick(() => act({ kind: plan.isSolving ? "stop" : "accept" }))}
          >
            {plan.isSolving ? "Stop" : "Accept"}
          </button>
        </div>
      </div>
      <div class="columns form-first">
        <div>
          {plan.isSolving && <Search plan={plan} />}
          <Card title="Because">
            <ul class="lines">
              {news.map((line) => (
                <li key={line}>{line}</li>
              ))}
            </ul>
          </Card>
          <Warnings plan={plan} />
          {effects && (
            <>
              <Card title="What had to give">
                {effects.concessions.length ? (
                  <ul class="lines">
                    {effects.concessions.map((line) => (
                      <li key={line} class="worse">
                        {line}
                      </li>
                    ))}
                  </ul>
                ) : (
                  <p class="muted">Nothing.</p>
                )}
              </Card>
              <Card title="What it costs">
                <VesselShifts vessels={effects.vessels} />
              </Card>
              <Card title="What would move">
                <p>{effects.brief}</p>
                <Changes changes={effects.changes} />
              </Card>
            </>
          )}
        </div>
        {drawing ? (
          <Board
            key={plan.name}
            drawing={drawing}
            selected={selected}
            onSelect={select}
            oldGround={effects?.oldGround}
          />
        ) : (
          plan.isSolving && <div class="card skeleton" />
        )}
      </div>
    </>
  );
}
