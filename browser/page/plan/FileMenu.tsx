import { useRef, useState } from "preact/hooks";
import { act, download } from "../actions";
import { drawingOf } from "../board/drawing";
import { Form, Text } from "../parts/Fields";
import type { PlanView } from "../server/views";

export function FileMenu({ plan }: { plan: PlanView }) {
  const menu = useRef<HTMLDivElement>(null);
  const [name, setName] = useState("");
  const isSound = plan.drawing && plan.tone !== "bad";
  const isStacked = drawingOf(plan)?.plan.stockpiles.some(
    (pile) => pile.stacking && !pile.deliveries.length,
  );
  const forms: [form: string, title: string, isThere: unknown][] = [
    ["xlsx", "Work lists (Excel)", isSound],
    ["csv", "Work list (CSV)", isSound],
    ["stacking", "Stacking list (CSV)", isSound && isStacked],
    ["html", "Report (HTML)", true],
    ["pdf", "Chart (PDF)", isSound],
    ["json", "Plan (JSON)", true],
    ["yard", "Yard with the typed facts (Excel)", plan.hasTypedFacts],
  ];
  const save = (form: string) => {
    menu.current?.hidePopover();
    download([plan.name], form);
  };
  const copy = async () => {
    if (await act({ kind: "copy", name })) menu.current?.hidePopover();
  };
  return (
    <>
      <button type="button" popovertarget="file-menu" disabled={!plan.drawing}>
        Download or copy
      </button>
      <div id="file-menu" class="card" popover="auto" ref={menu}>
        <h2>Download</h2>
        {forms.map(([form, title, isThere]) =>
          isThere ? (
            <button key={form} type="button" onClick={() => save(form)}>
              {title}
            </button>
          ) : null,
        )}
        {!isSound && <p class="muted">Work lists come once the clashes are mended.</p>}
        <h2>Keep a copy</h2>
        <Form name="Keep a copy" onSubmit={copy}>
          <div class="row">
            <Text label="Name of the copy" value={name} onChange={setName} />
            <button type="submit" disabled={plan.isSolving}>
              Copy
            </button>
          </div>
        </Form>
      </div>
    </>
  );
}
