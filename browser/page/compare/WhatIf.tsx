import { act, seconds } from "../actions";
import { Card } from "../parts/Card";
import { Entries, type Topic } from "../parts/Entries";
import { Form, Text, TimeLimit } from "../parts/Fields";
import { useDraft, useYard } from "../parts/hooks";
import type { Entry } from "../server/commands";
import type { PlanView } from "../server/views";

const SPAN: Topic["values"] = [
  ["From", "A time"],
  ["Until", "A time, or +12h"],
];

// bucketwheel/web/planning/what_ifs.py puts each into the yard.
const TOPICS: Record<string, Topic> = {
  eta: { title: "A vessel arrives", of: "vessel", values: [["At", "A time, or +10h"]] },
  downtime: { title: "A machine is down", of: "machine", values: SPAN },
  outage: { title: "A berth is closed", of: "berth", values: SPAN },
  berths: { title: "Number of berths", values: [["Berths", "2"]] },
  shiploaders: { title: "Number of shiploaders", values: [["Shiploaders", "2"]] },
  berth_turnaround: { title: "Berth turnaround", values: [["Minutes", "90"]] },
  reclaim_rate_tph: { title: "Reclaim rate", values: [["Tonnes an hour", "6000"]] },
  inbound_rate_tph: { title: "Inbound rate", values: [["Tonnes an hour", "8000"]] },
};

export function WhatIf({ plan }: { plan: PlanView }) {
  const { answer: yard } = useYard();
  const [draft, change] = useDraft(`what-if/${yard?.name}`, {
    name: "what if",
    entries: [] as Entry[],
  });
  if (!yard?.subjects) return null;
  // Named berths are closed one by one, and cannot be counted away.
  const topics = Object.entries(TOPICS).filter(
    ([topic]) => topic !== "berths" || !yard.subjects?.berth.length,
  );
  // After a replanning, some have sailed.
  const left = plan.drawing?.handles.vessels.map(({ id }) => id);
  const vessel = yard.subjects.vessel.filter(([id]) => left?.includes(id) ?? true);
  return (
    <Card title="Ask what if">
      <Form
        name="What if"
        onSubmit={() => act({ kind: "what-if", ...draft, seconds: seconds.value })}
      >
        <p class="muted">It makes a new workbook of what this plan covers, and solves it.</p>
        <Entries
          topics={Object.fromEntries(topics)}
          subjects={{ ...yard.subjects, vessel }}
          entries={draft.entries}
          onChange={(entries) => change({ entries })}
          adding="Suppose something"
        />
        {draft.entries.length > 0 && (
          <div class="row">
            <Text label="Name" value={draft.name} onChange={(name) => change({ name })} />
            <TimeLimit />
            <button type="submit" class="primary">
              Solve it
            </button>
          </div>
        )}
      </Form>
    </Card>
  );
}
