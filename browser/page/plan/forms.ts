// What can be typed and pinned for each kind of subject, and the edit that comes of it.

import { type Aspect, type Drawing, pinOf, type Subject } from "../board/drawing";
import type { Edit } from "../server/commands";
import type { Named } from "../server/views";

export interface Field {
  name: string;
  label: string;
  value: string;
  /** Without options it is a time, or else metres. */
  options?: Named[];
  isMetres?: boolean;
  isOpen: boolean;
}

export interface EditForm {
  fields: Field[];
  pins: [title: string, pins: string[]][];
  /** From the fields that were changed. */
  edit(typed: Record<string, string | undefined>): Edit;
}

const same = (ids: string[]) => ids.map((id): Named => [id, id]);

export function formFor(drawing: Drawing, subject: Subject): EditForm {
  const {
    handles,
    plan: { clock },
  } = drawing;
  const { id, kind, thing } = subject;
  const open = (aspect: Aspect) => drawing.isOpen(aspect, subject);
  const pins = (aspect: Aspect, subjects = [subject]) =>
    subjects.filter((each) => drawing.isOpen(aspect, each)).map((each) => pinOf(aspect, each));
  if (kind === "pile") {
    const fields: Field[] = thing.pad
      ? [
          {
            name: "pad",
            label: "Pad",
            value: handles.pads[thing.pad.index],
            options: same(handles.pads),
            isOpen: open("place") && !handles.stockpiles[thing.index].pad,
          },
          {
            name: "start",
            label: "From (m)",
            value: String(thing.p0),
            isMetres: true,
            isOpen: open("place"),
          },
        ]
      : [];
    if (thing.stacking && !thing.deliveries.length) {
      fields.push({
        name: "stacking",
        label: "Stacked from",
        value: clock.typed(thing.stacking[0]),
        isOpen: open("stacking"),
      });
    }
    return {
      fields,
      pins: [
        ["place", pins("place")],
        ["stacking", pins("stacking")],
      ],
      edit: ({ pad, start, stacking }) => ({
        kind,
        id,
        pad,
        stacking,
        start: start === undefined ? start : Number(start),
      }),
    };
  }
  if (kind === "pass") {
    const machines = drawing.machinesFor(thing).map((machine) => drawing.machineId(machine));
    return {
      fields: [
        {
          name: "machine",
          label: "Machine",
          value: drawing.machineId(thing.machine),
          options: same(machines),
          isOpen: open("machine"),
        },
        {
          name: "way",
          label: "Direction",
          value: thing.p1 < thing.p0 ? "left" : "right",
          options: [
            ["right", "Right ↑"],
            ["left", "Left ↓"],
          ],
          isOpen: open("time"),
        },
        { name: "start", label: "Starts", value: clock.typed(thing.t0), isOpen: open("time") },
      ],
      pins: [
        ["machine", pins("machine")],
        ["time", pins("time")],
      ],
      edit: ({ machine, start, way }) => ({
        kind,
        id,
        machine,
        start,
        leftward: way === undefined ? way : way === "left",
      }),
    };
  }
  const loading = drawing.loadingOf(thing);
  const fields: Field[] = [
    {
      name: "start",
      label: "Loads from",
      value: clock.typed(thing.t0),
      isOpen: pins("time", loading).length === loading.length,
    },
  ];
  if (handles.berths.length) {
    fields.unshift({
      name: "berth",
      label: "Berth",
      value: handles.berths[thing.berth] ?? "",
      options: same(drawing.berthsFor(thing)),
      isOpen: open("berth"),
    });
  }
  if (drawing.plan.data.hasSailings)
    fields.push({ name: "sails", label: "Sails", value: clock.typed(thing.sails), isOpen: true });
  return {
    fields,
    pins: [
      ["berth", pins("berth")],
      ["loading", pins("time", loading)],
    ],
    edit: ({ berth, start, sails }) => ({ kind, id, berth, start, sails }),
  };
}
