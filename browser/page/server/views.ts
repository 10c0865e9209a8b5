// What the page is given to show, as bucketwheel/web/views makes it.

import type { PlanData } from "../../chart/data";
import type { Stretch } from "../../chart/spans";

export type Named = [id: string, name: string];
export type Progress = [seconds: number, objective: number | null, bound: number | null][];

export interface Folder {
  id: string;
  name: string;
  examples: Record<string, string>;
  suffixes: string[];
  mostBytes: number;
  yards: { name: string; version: string; hasFaults: boolean }[];
  plans: ListedPlan[];
}

export interface ListedPlan {
  name: string;
  yard: string;
  version: string;
  outcome: string;
  isSolving: boolean;
  isProposed: boolean;
  replannedFrom: string | null;
  progress: Progress;
  /** Why its file cannot be written. */
  unwritten: string;
}

export interface Finding {
  isFault: boolean;
  text: string;
  sheet: number | null;
  row: number | null;
  column: string | null;
}
export interface Sheet {
  name: string;
  columns: string[];
  rows: { number: number; cells: string[] }[];
  moreRows: number;
}
export type Subjects = Record<
  "vessel" | "machine" | "berth" | "stockpile" | "stacking" | "pass",
  Named[]
>;

export interface YardView {
  name: string;
  summary: string;
  findings: Finding[];
  /** A fault advises a flag, which only the commands take. */
  needsFlags: boolean;
  sheets: Sheet[];
  /** Null if the yard has faults. */
  subjects: Subjects | null;
}

/** The ids of what is drawn, in the order of the plan's own lists. */
export interface Handles {
  stockpiles: { id: string; pad: string; earliestStack: number }[];
  pads: string[];
  machines: { id: string; stacks: boolean; reclaims: boolean; passes: Named[] }[];
  vessels: { id: string; fits: string[] }[];
  berths: string[];
  positionStep: number;
  stackStep: number;
  stackOrigin: number;
  /** A pin for each choice that the yard has made itself. */
  fixed: string[];
  isEditable: boolean;
}

export interface VesselShift {
  name: string;
  later: number;
  why: string;
}
export interface Change {
  subject: string;
  vessel: string;
  what: string;
}
export interface Ground extends Stretch {
  pad: number;
}

export interface Proposal {
  news: string[];
  effects: {
    concessions: string[];
    brief: string;
    changes: Change[];
    vessels: VesselShift[];
    oldGround: Ground[];
  } | null;
}

export interface PlanView {
  name: string;
  yard: string;
  version: string;
  step: string;
  isSolving: boolean;
  isPinnedSearch: boolean;
  tone: "good" | "fair" | "bad";
  headline: string;
  detail: string[];
  warnings: string[];
  trouble: string[];
  hasTypedFacts: boolean;
  objectiveName: string;
  objective: number | null;
  bound: number | null;
  progress: Progress;
  undo: string | null;
  redo: string | null;
  pins: string[];
  drawing: { data: PlanData; handles: Handles } | null;
  cost: { moved: string; objective: number | null; vessels: VesselShift[] } | null;
  proposal: Proposal | null;
}

export interface ComparisonView {
  names: string[];
  verdicts: string[];
  hasClashes: boolean;
  figures: [label: string, cells: string[]][];
  vessels: { name: string; delays: (number | null)[] }[];
  brief: string;
  changes: Change[];
}
