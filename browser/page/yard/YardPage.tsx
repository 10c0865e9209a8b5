import { solve } from "../actions";
import { TimeLimit } from "../parts/Fields";
import { useAnswer } from "../parts/hooks";
import { counted, sentence } from "../parts/wording";
import { route } from "../route";
import { address } from "../server/requests";
import type { Folder, YardView } from "../server/views";
import { listedYard } from "../state";
import { Files } from "./Files";
import { Workbook } from "./Workbook";

export const useYard = () =>
  useAnswer<YardView>(address("yard", [route.value.yard]), listedYard.value?.version);

export function YardPage({ folder }: { folder: Folder }) {
  const { answer: yard, fault } = useYard();
  const faults = yard?.findings.filter((finding) => finding.isFault).length;
  return (
    <div class="columns files-first">
      <div>
        <div class="top">
          <div class={`verdict ${faults || fault ? "bad" : "fair"}`} role="status">
            <h1 class="headline">{route.value.yard}</h1>
            {faults ? (
              <p>
                It has {counted(faults, "fault")}. Mend the file in the folder and save it, or drop
                it here again.
              </p>
            ) : (
              <p>{sentence(fault ?? yard?.summary ?? "Reading…")}</p>
            )}
          </div>
          <div class="row">
            <TimeLimit />
            <button
              type="button"
              class="primary"
              disabled={!yard?.subjects}
              onClick={() => solve(route.value.yard)}
            >
              Solve
            </button>
          </div>
        </div>
        {yard && <Workbook key={yard.name} yard={yard} />}
      </div>
      <Files folder={folder} />
    </div>
  );
}
