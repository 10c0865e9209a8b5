import { Card } from "../parts/Card";
import { planState, stem } from "../parts/wording";
import { linkTo, route } from "../route";
import type { Folder } from "../server/views";
import { plansOf } from "../state";
import { Examples, FileChooser } from "./Begin";

export function Files({ folder }: { folder: Folder }) {
  const states = new Map(
    folder.yards.map(({ name, hasFaults }) => [name, hasFaults ? "faults" : ""]),
  );
  // Or its plans would seem to be gone with it.
  for (const { yard } of folder.plans) if (!states.has(yard)) states.set(yard, "missing");
  return (
    <aside aria-label="The folder">
      <Card title={folder.name || "/"}>
        <ul class="files">
          {[...states].map(([name, state]) => (
            <li key={name}>
              <a href={linkTo({ yard: name, plan: "" })} aria-current={name === route.value.yard}>
                <strong>{name}</strong> {state && <span class="worse">{state}</span>}
              </a>
              <ul>
                {plansOf(name).map((plan) => (
                  <li key={plan.name}>
                    <a
                      href={linkTo({
                        view: plan.isProposed ? "day" : "plan",
                        yard: name,
                        plan: plan.name,
                      })}
                    >
                      <span>{stem(plan.name)}</span> <span class="muted">{planState(plan)}</span>
                    </a>
                  </li>
                ))}
              </ul>
            </li>
          ))}
        </ul>
      </Card>
      <FileChooser folder={folder} />
      <details class="card">
        <summary>Open an example</summary>
        <Examples folder={folder} />
      </details>
    </aside>
  );
}
