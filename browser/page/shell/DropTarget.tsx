import { useEffect, useState } from "preact/hooks";
import { upload } from "../actions";

/** The whole window takes files. */
export function DropTarget() {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const ending = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void) => {
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          handle(event);
        },
        { signal: ending.signal },
      );
    };
    on("dragover", () => setOver(true));
    on("dragleave", (event) => event.relatedTarget || setOver(false));
    on("drop", (event) => {
      setOver(false);
      upload([...(event.dataTransfer?.files ?? [])]);
    });
    return () => ending.abort();
  }, []);
  return isOver ? <div id="drop">Drop it into the folder</div> : null;
}
