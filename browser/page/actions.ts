// What the planner does, and where the page goes once it is done.

import { batch, signal } from "@preact/signals";
import { go, type Route, route } from "./route";
import type { Command, PlanCommand, Receipt } from "./server/commands";
import { Outbox } from "./server/outbox";
import { address, request } from "./server/requests";
import { load, store } from "./server/storage";
import { complain, folder, notice, plan, refreshFolder, refreshSoon } from "./state";

/** The time limit of the next search. */
export const seconds = signal(load<number>("seconds") ?? 30);
seconds.subscribe((value) => store("seconds", value));

function destination(command: Command, { yard, plan }: Receipt): Partial<Route> | undefined {
  if (command.kind === "what-if") return { view: "compare", against: plan };
  if ("plan" in command && command.plan !== route.value.plan) return undefined;
  if (command.kind === "example") return { view: "yard", yard, plan };
  return { yard, plan, ...(["solve", "accept"].includes(command.kind) && { view: "plan" }) };
}

export const outbox = new Outbox({
  refused: complain,
  done: (command, receipt) =>
    batch(() => {
      notice.value = receipt.notice ? { text: receipt.notice, isError: false } : undefined;
      go(destination(command, receipt) ?? {});
      refreshSoon(receipt.plan === route.value.plan ? receipt.view : null);
    }),
});

/** To the plan that is shown, as it is shown. */
export async function act(command: PlanCommand) {
  const shown = plan.value;
  return shown && outbox.send({ ...command, plan: shown.name, base: shown.step });
}

export const solve = (yard: string) => outbox.send({ kind: "solve", yard, seconds: seconds.value });

export async function upload(files: File[]) {
  const limit = folder.value?.mostBytes ?? Infinity;
  const sent: string[] = [];
  notice.value = undefined;
  for (const file of files) {
    try {
      if (file.size > limit)
        throw new Error(`${file.name} is too large: the limit is ${limit / 2 ** 20} MB`);
      await request(address("file", [file.name]), { method: "PUT", body: file });
      sent.push(file.name);
    } catch (error) {
      complain(error);
    }
  }
  if (sent.length) await refreshFolder().then(() => show(sent), complain);
}

function show(names: string[]) {
  const listed = folder.value?.plans.find(({ name }) => names.includes(name));
  const yard = folder.value?.yards.find(({ name }) => names.includes(name));
  if (listed) go({ view: "plan", yard: listed.yard, plan: listed.name });
  else if (yard)
    go({
      view: "yard",
      yard: yard.name,
      plan: yard.name === route.value.yard ? route.value.plan : "",
    });
  else complain(`${names[0]} is a plan for none of this folder's yards. Drop its workbook too.`);
}

/** By script and not by a link, so that a refusal shows on the page. */
export async function download(names: string[], form: string) {
  try {
    const response = await request(address("download", names, { as: form }));
    const link = document.createElement("a");
    link.download = decodeURIComponent(
      response.headers.get("Content-Disposition")?.split("''")[1] ?? "",
    );
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  } catch (error) {
    complain(error);
  }
}
