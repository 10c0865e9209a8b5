import { duration } from "../../chart/wording";
import { Card, Scroll } from "../parts/Card";
import type { ComparisonView } from "../server/views";

const SAME_MINUTE = 0.5;

export function Figures({ comparison: { names, figures } }: { comparison: ComparisonView }) {
  return (
    <Card title="Side by side">
      <table class="pair">
        <thead>
          <tr>
            <td />
            {names.map((name) => (
              <th key={name} class="n">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {figures.map(([label, cells]) => (
            <tr key={label}>
              <th>{label}</th>
              {cells.map((cell, index) => (
                <td key={names[index]} class="n">
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}

export function Delays({ comparison: { names, vessels } }: { comparison: ComparisonView }) {
  if (!vessels.length) return null;
  return (
    <Card title="Each vessel's delay">
      <Scroll name="Table of delays">
        <table class="pair">
          <thead>
            <tr>
              <th>Vessel</th>
              {names.map((name) => (
                <th key={name} class="n">
                  {name}
                </th>
              ))}
              <th class="n">Change</th>
            </tr>
          </thead>
          <tbody>
            {vessels.map(({ name, delays }) => {
              const [first, second] = delays;
              const change = first === null || second === null ? 0 : second - first;
              return (
                <tr key={name}>
                  <th>{name}</th>
                  {delays.map((delay, index) => (
                    <td key={names[index]} class="n">
                      {delay === null ? "–" : duration(delay)}
                    </td>
                  ))}
                  <td class={change > 0 ? "n worse" : "n better"}>
                    {Math.abs(change) >= SAME_MINUTE && (change > 0 ? "+" : "") + duration(change)}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </Scroll>
    </Card>
  );
}
