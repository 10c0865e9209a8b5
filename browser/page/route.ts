// Where the planner is. It lives in the address, so a reload and the Back button keep it.

import { signal } from "@preact/signals";

export const VIEWS = { yard: "Yard", plan: "Plan", day: "The day", compare: "Compare" };

export interface Route {
  view: keyof typeof VIEWS;
  yard: string;
  plan: string;
  /** The other plan of a comparison. */
  against: string;
}

function read(): Route {
  const {
    view,
    yard = "",
    plan = "",
    against = "",
  } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return {
    view: Object.hasOwn(VIEWS, view) ? (view as Route["view"]) : "yard",
    yard,
    plan,
    against,
  };
}

export const route = signal(read());
addEventListener("hashchange", () => {
  route.value = read();
});

export function linkTo(changes: Partial<Route>) {
  return `#${new URLSearchParams(Object.entries({ ...route.value, ...changes }).filter(([, value]) => value))}`;
}

/** `quietly` leaves no stop for the Back button. */
export function go(changes: Partial<Route>, quietly = false) {
  const link = linkTo(changes);
  if (link === location.hash) return;
  history[quietly ? "replaceState" : "pushState"](null, "", link);
  route.value = read();
}
