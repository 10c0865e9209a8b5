import type { Visit } from "../../chart/things";
import { duration } from "../../chart/wording";
import type { Drawing } from "../board/drawing";
import { Card, Scroll } from "../parts/Card";

/** The classes of the report's colours, in the order of a visit's waits. */
const CAUSES = ["earlier", "coal", "berth", "reclaimer", "shiploader", "tide", "channel"];

export function Vessels({ drawing, onSelect }: { drawing: Drawing; onSelect(key: string): void }) {
  const { visits, clock, data } = drawing.plan;
  if (!visits.length) return null;
  const longest = Math.max(...visits.map(({ delay }) => delay), 1e-9);
  return (
    <Card title="Each vessel">
      <ul class="key">
        {CAUSES.map(
          (cause, index) =>
            visits.some(({ waits }) => waits[index] > 0) && (
              <li key={cause}>
                <i class={cause} />
                waits {data.causes[index]}
              </li>
            ),
        )}
      </ul>
      <Scroll name="Table of vessels">
        <table>
          <thead>
            <tr>
              <th>Vessel</th>
              <th>Arrives</th>
              <th>Berth</th>
              <th>Loads from</th>
              <th>Sails</th>
              <th class="n">Delay</th>
              <th class="picture">Why</th>
            </tr>
          </thead>
          <tbody>
            {drawing.subjects.map(
              ({ kind, key, thing }) =>
                kind === "vessel" && (
                  <tr key={key}>
                    <th>
                      <button type="button" class="link" onClick={() => onSelect(key)}>
                        {thing.name}
                      </button>
                    </th>
                    <td>{clock.say(thing.eta)}</td>
                    <td>{data.berths[thing.berth]}</td>
                    <td>{clock.say(thing.t0)}</td>
                    <td>{clock.say(thing.sails)}</td>
                    <td class="n">{duration(thing.delay)}</td>
                    <td class="picture">
                      <Waits visit={thing} causes={data.causes} longest={longest} />
                    </td>
                  </tr>
                ),
            )}
          </tbody>
        </table>
      </Scroll>
    </Card>
  );
}

function Waits({
  visit: { waits },
  causes,
  longest,
}: {
  visit: Visit;
  causes: string[];
  longest: number;
}) {
  const share = (minutes: number) => `${(100 * minutes) / longest}%`;
  const before = (index: number) => waits.slice(0, index).reduce((sum, wait) => sum + wait, 0);
  const words = waits.flatMap((wait, index) =>
    wait > 0 ? `${duration(wait)} ${causes[index]}` : [],
  );
  return (
    <svg role="img">
      <title>{words.join(", ") || "No wait"}</title>
      {waits.map(
        (wait, index) =>
          wait > 0 && (
            <rect
              key={index}
              class={CAUSES[index]}
              x={share(before(index))}
              width={share(wait)}
              height="100%"
            />
          ),
      )}
    </svg>
  );
}
