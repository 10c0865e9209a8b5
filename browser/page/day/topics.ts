// What can be said of a day. bucketwheel/web/planning/day.py puts each into the request.

import type { Topic } from "../parts/Entries";

const TIME = "A time, or +30min";

export const FACTS: Record<string, Topic> = {
  arrived: { title: "A vessel arrived", of: "vessel", values: [["At", TIME]] },
  berthed: {
    title: "A vessel took a berth",
    of: "vessel",
    values: [["Berth", "Its name or number"]],
  },
  sailed: { title: "A vessel sailed", of: "vessel", values: [["At", TIME]] },
  pass_began: { title: "A pass began", of: "pass", values: [["At", TIME]] },
  pass_ended: { title: "A pass ended, or will", of: "pass", values: [["At", TIME]] },
  pass_left: { title: "A pass has tonnes left", of: "pass", values: [["Tonnes", "12000"]] },
  pass_not_begun: { title: "A pass has not begun", of: "pass", values: [] },
  stacking_began: { title: "Stacking began", of: "stacking", values: [["At", TIME]] },
  stacking_ended: { title: "Stacking ended, or will", of: "stacking", values: [["At", TIME]] },
  stacking_not_begun: { title: "Stacking has not begun", of: "stacking", values: [] },
  seen: { title: "A machine stands", of: "machine", values: [["At (m)", "450"]] },
};

export const NEWS: Record<string, Topic> = {
  eta: { title: "A vessel will arrive", of: "vessel", values: [["At", "A time, or +10h"]] },
  down: { title: "A machine is down", of: "machine", values: [["Until", "A time, or +6h"]] },
  ready: { title: "Coal is held up", of: "stockpile", values: [["Until", "A time, or +8h"]] },
};
