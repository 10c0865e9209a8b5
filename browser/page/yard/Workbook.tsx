// A yard's sheets as they were read, with each fault and warning at its cell.

import { useEffect, useRef, useState } from "preact/hooks";
import { Card, Scroll } from "../parts/Card";
import { counted } from "../parts/wording";
import type { Finding, Sheet, YardView } from "../server/views";

const kindOf = (findings: Finding[]) => {
  if (!findings.length) return undefined;
  return findings.some((finding) => finding.isFault) ? "fault" : "warning";
};

export function Workbook({ yard: { findings, sheets } }: { yard: YardView }) {
  const [chosen, choose] = useState<{
    sheet: number | null;
    row?: number | null;
    column?: string | null;
  }>();
  const stockpiles = Math.max(
    0,
    sheets.findIndex(({ name }) => /stockpile/i.test(name)),
  );
  const number = Math.min(
    chosen?.sheet ?? findings.find(({ sheet }) => sheet !== null)?.sheet ?? stockpiles,
    sheets.length - 1,
  );
  const frame = useRef<HTMLElement>(null);
  useEffect(() => {
    const row = frame.current?.querySelector(`[data-row="${chosen?.row}"]`);
    (
      row?.querySelector<HTMLElement>(`[data-column="${chosen?.column}"]`) ??
      row?.querySelector("th")
    )?.focus();
  }, [chosen]);
  const on = (number: number) => findings.filter(({ sheet }) => sheet === number);
  return (
    <>
      {findings.length > 0 && (
        <Card title="Faults and warnings">
          <Scroll name="Findings">
            <ul class="lines">
              {findings.map((finding) => (
                <li key={finding.text}>
                  <span class={`tag ${kindOf([finding])}`}>
                    {finding.isFault ? "Fault" : "Warning"}
                  </span>
                  <span>{finding.text}</span>
                  {finding.sheet !== null && (
                    <button type="button" onClick={() => choose({ ...finding })}>
                      Show
                    </button>
                  )}
                </li>
              ))}
            </ul>
          </Scroll>
        </Card>
      )}
      {sheets.length > 0 && (
        <section class="card workbook" aria-label="Sheets" ref={frame}>
          <div class="tabs">
            {sheets.map(({ name }, sheet) => (
              <button
                key={name}
                type="button"
                aria-pressed={sheet === number}
                onClick={() => choose({ sheet })}
              >
                {name}{" "}
                {on(sheet).length > 0 && (
                  <span class={`tag ${kindOf(on(sheet))}`}>{on(sheet).length}</span>
                )}
              </button>
            ))}
          </div>
          <Grid sheet={sheets[number]} findings={on(number)} />
        </section>
      )}
    </>
  );
}

function Grid({ sheet, findings }: { sheet: Sheet; findings: Finding[] }) {
  const marks = (found: Finding[]) => ({
    class: kindOf(found),
    title: found.map(({ text }) => text).join("\n") || undefined,
    tabIndex: found.length ? -1 : undefined,
  });
  if (!sheet.rows.length) return <p class="muted">This sheet is empty.</p>;
  return (
    <Scroll name={`Sheet ${sheet.name}`}>
      <table class="cells">
        <thead>
          <tr>
            <td />
            {sheet.columns.map((column) => (
              <th
                key={column}
                {...marks(findings.filter((each) => each.row === null && each.column === column))}
              >
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sheet.rows.map(({ number, cells }) => {
            const own = findings.filter(({ row }) => row === number);
            return (
              <tr key={number} data-row={number}>
                <th {...marks(own)}>{number}</th>
                {sheet.columns.map((letter, index) => (
                  <td
                    key={letter}
                    data-column={letter}
                    {...marks(own.filter(({ column }) => column === letter))}
                  >
                    {cells[index]}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
      {sheet.moreRows > 0 && <p class="muted">And {counted(sheet.moreRows, "more row")}.</p>}
    </Scroll>
  );
}
