import { useEffect } from "preact/hooks";
import { act, seconds, solve } from "../actions";
import { onSingleClick, TimeLimit } from "../parts/Fields";
import type { PlanView } from "../server/views";
import { plan as shown } from "../state";
import { FileMenu } from "./FileMenu";

function retrace(kind: "undo" | "redo") {
  if (shown.value?.[kind] && !shown.value.isSolving) act({ kind });
}

function onKey(event: KeyboardEvent) {
  const key = event.key.toLowerCase();
  // A text field has an undo of its own.
  const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
  if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key)) return;
  event.preventDefault();
  retrace(key === "y" || event.shiftKey ? "redo" : "undo");
}

function nextSearch(plan: PlanView): [title: string, start: () => void] {
  if (plan.isSolving) return ["Stop", () => act({ kind: "stop" })];
  if (!plan.drawing) return ["Solve", () => solve(plan.yard)];
  return [
    plan.tone === "bad" ? "Mend" : "Improve",
    () => act({ kind: "mend", seconds: seconds.value }),
  ];
}

export function Toolbar({ plan }: { plan: PlanView }) {
  useEffect(() => {
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  const [title, start] = nextSearch(plan);
  // Not `disabled`, which would take the keyboard's place away after the last undo.
  const retracing = (kind: "undo" | "redo", keys: string) => ({
    "aria-disabled": !plan[kind] || plan.isSolving,
    title: `${plan[kind] ?? `Nothing to ${kind}`} (${keys})`,
    onClick: () => retrace(kind),
  });
  return (
    <div class="row">
      <div class="buttons">
        <button type="button" {...retracing("undo", "Ctrl+Z")}>
          Undo
        </button>
        <button type="button" {...retracing("redo", "Ctrl+Y")}>
          Redo
        </button>
      </div>
      <FileMenu plan={plan} />
      <TimeLimit />
      <button type="button" class="primary" onClick={onSingleClick(start)}>
        {title}
      </button>
    </div>
  );
}
