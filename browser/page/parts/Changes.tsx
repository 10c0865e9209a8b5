import type { Change, VesselShift } from "../server/views";
import { Scroll } from "./Card";
import { by } from "./wording";

export function Changes({ changes }: { changes: Change[] }) {
  if (!changes.length) return null;
  return (
    <Scroll name="Passes that change">
      <table>
        <thead>
          <tr>
            <th>Pass</th>
            <th>Vessel</th>
            <th>Change</th>
          </tr>
        </thead>
        <tbody>
          {changes.map(({ subject, vessel, what }, index) => (
            <tr key={index}>
              <th>
                <span>{subject}</span>
              </th>
              <td>{vessel}</td>
              <td class="prose">{what}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}

export function VesselShifts({ vessels }: { vessels: VesselShift[] }) {
  if (!vessels.length) return <p class="muted">No vessel sails at another time.</p>;
  return (
    <Scroll name="Vessels that sail at another time">
      <ul class="lines">
        {vessels.map(({ name, later, why }) => (
          <li key={name}>
            <span>
              <strong>{name}</strong> sails{" "}
              <span class={later > 0 ? "worse" : "better"}>{by(later, "later", "earlier")}</span>
              {why && <small>It {why}.</small>}
            </span>
          </li>
        ))}
      </ul>
    </Scroll>
  );
}
