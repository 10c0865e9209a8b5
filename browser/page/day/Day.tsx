import { useState } from "preact/hooks";
import type { Plan } from "../../chart/plan";
import { clamp } from "../../chart/spans";
import { act, seconds } from "../actions";
import { Board } from "../board/Board";
import { type Drawing, drawingOf } from "../board/drawing";
import { Card } from "../parts/Card";
import { Entries } from "../parts/Entries";
import { Figure, Form, Text, TimeLimit } from "../parts/Fields";
import { useDraft, useYard } from "../parts/hooks";
import { sentence, stem } from "../parts/wording";
import { linkTo } from "../route";
import type { Entry } from "../server/commands";
import type { PlanView, Subjects } from "../server/views";
import { plansOf } from "../state";
import { Proposed } from "./Proposed";
import { FACTS, NEWS } from "./topics";

export function Day({ plan }: { plan: PlanView }) {
  const { answer: yard, fault } = useYard();
  const drawing = drawingOf(plan);
  if (plan.proposal) return <Proposed plan={plan} proposal={plan.proposal} />;
  if (!drawing || plan.isSolving) {
    return (
      <Unready>
        A day starts from a finished plan. <a href={linkTo({ view: "plan" })}>Look at the plan</a>
      </Unready>
    );
  }
  if (yard && !yard.subjects)
    return (
      <Unready>
        The yard has faults. <a href={linkTo({ view: "yard" })}>Look at the yard</a>
      </Unready>
    );
  if (!yard?.subjects) return <Unready>{sentence(fault ?? "Reading the yard…")}</Unready>;
  return <DayForm plan={plan} drawing={drawing} subjects={yard.subjects} />;
}

function Unready({ children }: { children: preact.ComponentChildren }) {
  return (
    <div class="empty">
      <h1>The day</h1>
      <p>{children}</p>
    </div>
  );
}

/** The present if the plan covers it, and otherwise its second day or its middle. */
function likelyTime({ data, clock }: Plan) {
  const now = data.start === null ? -1 : Math.floor((Date.now() - data.start) / 60000);
  const [first, last] = data.times;
  return clock.typed(now === clamp(now, first, last) ? now : Math.min(1440, Math.round(last / 2)));
}

function DayForm({
  plan,
  drawing,
  subjects,
}: {
  plan: PlanView;
  drawing: Drawing;
  subjects: Subjects;
}) {
  const blank = {
    at: likelyTime(drawing.plan),
    facts: [] as Entry[],
    news: [] as Entry[],
    freeze: "0",
    changeCost: "30",
  };
  const [draft, change] = useDraft(`day/${plan.name}`, blank);
  const [selected, select] = useState("");
  const replan = () =>
    act({
      kind: "replan",
      at: draft.at,
      entries: [...draft.facts, ...draft.news],
      freeze: 60 * Number(draft.freeze),
      change_cost: Number(draft.changeCost),
      seconds: seconds.value,
    });
  const waiting = plansOf(plan.yard).filter(
    ({ isProposed, replannedFrom }) => isProposed && replannedFrom === plan.name,
  );
  return (
    <>
      <div class="top">
        <div class="verdict fair">
          <h1 class="headline">What has happened, and what is new?</h1>
          <p>
            All else is taken to have gone as {stem(plan.name)} says. You will see what would move
            before anything changes.
          </p>
          {waiting.map(({ name }) => (
            <p key={name}>
              <a href={linkTo({ plan: name })}>{stem(name)}</a> awaits your word.
            </p>
          ))}
        </div>
      </div>
      <div class="columns form-first">
        <Form name="The day" onSubmit={replan}>
          <Card title="What happened">
            <Entries
              topics={FACTS}
              subjects={subjects}
              entries={draft.facts}
              onChange={(facts) => change({ facts })}
              adding="Add a fact"
            />
            <p class="muted">
              A shift such as +30min counts from the plan. Facts in the workbook count too.
            </p>
          </Card>
          <Card title="The news">
            <Entries
              topics={NEWS}
              subjects={subjects}
              entries={draft.news}
              onChange={(news) => change({ news })}
              adding="Add news"
            />
          </Card>
          <Card title="Plan again">
            <div class="fields">
              <Text
                label="From"
                hint="A time, or now"
                value={draft.at}
                onChange={(at) => change({ at })}
              />
              <Figure
                label="Keep the next (h)"
                value={draft.freeze}
                onChange={(freeze) => change({ freeze })}
              />
              <Figure
                label="A move must save (min)"
                value={draft.changeCost}
                onChange={(changeCost) => change({ changeCost })}
              />
              <TimeLimit />
            </div>
            <button type="submit" class="primary">
              Replan
            </button>
          </Card>
        </Form>
        <Board key={plan.name} drawing={drawing} selected={selected} onSelect={select} />
      </div>
    </>
  );
}
