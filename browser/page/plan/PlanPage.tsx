import { useRef, useState } from "preact/hooks";
import { act } from "../actions";
import { Board } from "../board/Board";
import { drawingOf } from "../board/drawing";
import type { Surface } from "../board/surface";
import { linkTo } from "../route";
import type { Edit } from "../server/commands";
import type { PlanView } from "../server/views";
import { Clashes } from "./Clashes";
import { Cost } from "./Cost";
import { Inspector } from "./Inspector";
import { Pins } from "./Pins";
import { Search } from "./Search";
import { Toolbar } from "./Toolbar";
import { Verdict, Warnings } from "./Verdict";
import { Vessels } from "./Vessels";

export function PlanPage({ plan }: { plan: PlanView }) {
  const drawing = drawingOf(plan);
  const [selected, select] = useState("");
  const surface = useRef<Surface | null>(null);
  const onEdit = plan.isSolving ? undefined : (edit: Edit) => act({ kind: "edit", edit });
  const toForm = () =>
    document.querySelector<HTMLElement>(".inspector form :is(input, select):enabled")?.focus();
  return (
    <>
      <div class="top">
        <Verdict plan={plan}>
          {plan.proposal && (
            <p>
              This is only proposed. <a href={linkTo({ view: "day" })}>Accept or reject it.</a>
            </p>
          )}
        </Verdict>
        <Toolbar plan={plan} />
      </div>
      <div class="columns with-dock">
        <div>
          {drawing ? (
            <Board
              key={plan.yard}
              drawing={drawing}
              surface={surface}
              selected={selected}
              onSelect={select}
              pins={plan.pins}
              onEdit={onEdit}
              onEnter={() => setTimeout(toForm)}
            />
          ) : (
            plan.isSolving && <div class="card skeleton" />
          )}
          {drawing && <Vessels drawing={drawing} onSelect={select} />}
        </div>
        <aside class="docked" aria-label="About the plan">
          {plan.isSolving && <Search plan={plan} />}
          {drawing && !plan.isSolving && (
            <>
              <Inspector drawing={drawing} pins={plan.pins} selected={selected} onSelect={select} />
              <Cost plan={plan} />
              <Clashes
                marks={drawing.plan.marks}
                onShow={(mark) => surface.current?.chart.goToMark(mark)}
              />
            </>
          )}
          {drawing && <Pins drawing={drawing} plan={plan} onSelect={select} />}
          {!plan.isSolving && drawing && <Search plan={plan} />}
          <Warnings plan={plan} />
        </aside>
      </div>
    </>
  );
}
