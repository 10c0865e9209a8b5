import { outbox, upload } from "../actions";
import type { Folder } from "../server/views";

export function Begin({ folder }: { folder: Folder }) {
  return (
    <div class="begin">
      <h1>Plan a stockyard</h1>
      <p class="muted">
        Yards and plans are kept as ordinary files in the folder <strong>{folder.name}</strong>.
      </p>
      <FileChooser folder={folder} />
      <h2>Or open an example</h2>
      <Examples folder={folder} />
      <p class="muted">Each is a workbook that you can edit into your own.</p>
    </div>
  );
}

export function FileChooser({ folder }: { folder: Folder }) {
  const choose = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    upload([...(input.files ?? [])]);
    input.value = "";
  };
  return (
    <label class="chooser">
      <strong>Drop a workbook here</strong>
      <span class="muted">or choose a file: Excel, ODS, CSV or JSON</span>
      <input type="file" multiple accept={folder.suffixes.join(",")} onChange={choose} />
    </label>
  );
}

export function Examples({ folder }: { folder: Folder }) {
  return (
    <div class="examples">
      {Object.entries(folder.examples).map(([terminal, about]) => (
        <button
          key={terminal}
          type="button"
          onClick={() => outbox.send({ kind: "example", terminal })}
        >
          <strong>{terminal}</strong> <span class="muted">{about}</span>
        </button>
      ))}
    </div>
  );
}
