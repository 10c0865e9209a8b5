import { solve } from "../actions";
import { TimeLimit } from "../parts/Fields";
import { useYard } from "../parts/hooks";
import { counted, sentence } from "../parts/wording";
import { route } from "../route";
import type { Folder } from "../server/views";
import { Files } from "./Files";
import { Workbook } from "./Workbook";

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
            {yard?.needsFlags && (
              <p>
                The page takes no flags. Give them to{" "}
                <code>bucketwheel convert FILE yard.xlsx</code>, which writes a workbook that needs
                none.
              </p>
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
