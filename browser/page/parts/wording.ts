import { duration } from "../../chart/wording";
import type { ListedPlan } from "../server/views";

export const stem = (name: string) => name.replace(/\.json$/i, "");
export const counted = (count: number, noun: string) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Such as "2 h later". */
export const by = (minutes: number, more: string, less: string) =>
  `${duration(Math.abs(minutes))} ${minutes > 0 ? more : less}`;

/** One that begins with a name keeps its case. */
export function sentence(text: string) {
  const begun = /^(the|a|this|there|expected|only|choose) /.test(text)
    ? text[0].toUpperCase() + text.slice(1)
    : text;
  return /[.!?…]$/.test(begun) ? begun : `${begun}.`;
}

export function planState({ outcome, isSolving, isProposed }: ListedPlan) {
  return [outcome, isSolving && "solving…", isProposed && "proposed"].filter(Boolean).join(", ");
}

export const planTitle = (plan: ListedPlan) =>
  [stem(plan.name), planState(plan)].filter(Boolean).join(" · ");
