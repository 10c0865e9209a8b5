// What the server has, kept fresh by asking again and again: that needs no mending after an outage.

import { batch, computed, effect, signal } from "@preact/signals";
import { go, route } from "./route";
import { address, ask, messageOf, Outage } from "./server/requests";
import type { Folder, PlanView } from "./server/views";

const MILLISECONDS = { toFirstPlan: 100, solving: 600, idle: 1000, hidden: 5000 };

export const folder = signal<Folder | undefined>(undefined);
export const outage = signal("");
export const notice = signal<{ text: string; isError: boolean } | undefined>(undefined);

const loaded = signal<PlanView | undefined>(undefined);
const refused = signal<{ name: string; version?: string; why: string } | undefined>(undefined);

export const plan = computed(() =>
  loaded.value?.name === route.value.plan ? loaded.value : undefined,
);
/** Why the chosen plan cannot be shown. */
export const planFault = computed(() =>
  refused.value?.name === route.value.plan ? refused.value.why : "",
);
export const listedPlan = computed(() =>
  folder.value?.plans.find(({ name }) => name === route.value.plan),
);
export const listedYard = computed(() =>
  folder.value?.yards.find(({ name }) => name === route.value.yard),
);
export const plansOf = (yard: string) =>
  folder.value?.plans.filter((each) => each.yard === yard) ?? [];

export function complain(error: unknown) {
  notice.value = { text: messageOf(error), isError: true };
}

// An answer that was asked for before the latest command or move would put an old plan back.
let epoch = 0;
let wake = () => {};

export function refreshSoon(view?: PlanView | null) {
  epoch++;
  if (!view) return wake();
  show(view);
  // The folder can wait until the verdict is painted.
  requestAnimationFrame(() => setTimeout(() => wake()));
}

function show(view: PlanView) {
  batch(() => {
    loaded.value = view;
    refused.value = undefined;
  });
}

export async function refreshFolder() {
  const fresh = await ask<Folder>(address("folder"));
  const known = folder.value;
  if (known && known.id !== fresh.id)
    location.replace(location.pathname); // another folder has the port
  else if (JSON.stringify(fresh) !== JSON.stringify(known)) folder.value = fresh;
}

function chooseDefaults() {
  const yards = folder.value?.yards ?? [];
  const yard =
    listedPlan.value?.yard ||
    route.value.yard ||
    (yards.find((each) => !each.hasFaults) ?? yards[0])?.name ||
    folder.value?.plans[0]?.yard ||
    "";
  go(
    {
      yard,
      plan: route.value.plan || plansOf(yard).findLast((each) => !each.isProposed)?.name || "",
    },
    true,
  );
}

async function refreshPlan(asked: number) {
  const [name, version] = [route.value.plan, listedPlan.value?.version];
  const known = planFault.value ? refused.value : plan.value;
  if (!name || (known && known.version === version)) return;
  try {
    const view = await ask<PlanView>(address("plan", [name]));
    if (asked === epoch) show(view);
  } catch (error) {
    if (error instanceof Outage) throw error;
    if (asked === epoch) refused.value = { name, version, why: messageOf(error) };
  }
}

function pause() {
  if (document.hidden) return MILLISECONDS.hidden;
  if (!listedPlan.value?.isSolving) return MILLISECONDS.idle;
  return plan.value?.drawing ? MILLISECONDS.solving : MILLISECONDS.toFirstPlan;
}

export async function keepFresh() {
  effect(() => route.value && refreshSoon());
  document.addEventListener("visibilitychange", () => wake());
  for (;;) {
    const asked = epoch;
    try {
      await refreshFolder();
      if (asked === epoch) chooseDefaults();
      if (asked === epoch) await refreshPlan(asked);
      outage.value = "";
    } catch (error) {
      outage.value = messageOf(error);
    }
    if (asked !== epoch) continue;
    await new Promise<void>((resume) => {
      wake = resume;
      setTimeout(resume, pause());
    });
  }
}
