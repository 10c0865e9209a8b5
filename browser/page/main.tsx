import "./styles/frame.css";
import "./styles/controls.css";
import "./styles/views.css";
import { computed } from "@preact/signals";
import { render } from "preact";
import { outbox } from "./actions";
import { App } from "./shell/App";
import { folder, keepFresh } from "./state";

computed(() => folder.value?.id).subscribe((id) => id && outbox.open(id));
keepFresh();
render(<App />, document.getElementById("page") as HTMLElement);
