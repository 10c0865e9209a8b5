// What the page may ask for, as bucketwheel/web/planning/commands.py reads it.

import type { PlanView } from "./views";

/** A minute of the plan, or what was typed. */
type Time = number | string;

export type Edit =
  | { kind: "pile"; id: string; pad?: string; start?: number; stacking?: Time }
  | { kind: "pass"; id: string; machine?: string; start?: Time; leftward?: boolean }
  | { kind: "vessel"; id: string; berth?: string; start?: Time; sails?: Time };

export interface Entry {
  topic: string;
  subject: string;
  values: string[];
}

export type PlanCommand =
  | { kind: "edit"; edit: Edit }
  | { kind: "pin" | "unpin"; pins: string[] }
  | { kind: "undo" | "redo" | "stop" | "accept" | "reject" }
  | { kind: "mend"; seconds: number }
  | { kind: "copy"; name: string }
  | { kind: "what-if"; name: string; entries: Entry[]; seconds: number }
  | {
      kind: "replan";
      at: string;
      entries: Entry[];
      freeze: number;
      change_cost: number;
      seconds: number;
    };

export type Command =
  | { kind: "example"; terminal: string }
  | { kind: "solve"; yard: string; seconds: number }
  | (PlanCommand & { plan: string; base: string });

export interface Receipt {
  yard: string;
  plan: string;
  step: string;
  notice: string;
  view: PlanView | null;
}
