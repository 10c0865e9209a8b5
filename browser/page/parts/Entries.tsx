// A list of facts, news or suppositions, each a row of controls.

import { useEffect, useRef } from "preact/hooks";
import type { Entry } from "../server/commands";
import type { Subjects } from "../server/views";
import { Choice, Text } from "./Fields";

export interface Topic {
  title: string;
  /** What it is about, if that is not the whole yard. */
  of?: keyof Subjects;
  /** The label and an example of each value. */
  values: [label: string, hint: string][];
}

const NOUNS = {
  vessel: "Vessel",
  machine: "Machine",
  berth: "Berth",
  stockpile: "Stockpile",
  stacking: "Stockpile",
  pass: "Stockpile, train or parcel",
};

interface Props {
  topics: Record<string, Topic>;
  subjects: Subjects;
  entries: Entry[];
  onChange(entries: Entry[]): void;
  adding: string;
}

export function Entries({ topics, subjects, entries, onChange, adding }: Props) {
  const possible = Object.entries(topics).filter(([, { of }]) => !of || subjects[of].length);
  const blank = (topic: string, subject = ""): Entry => {
    const { of, values } = topics[topic];
    const known = of ? subjects[of].map(([id]) => id) : [""];
    return {
      topic,
      subject: known.includes(subject) ? subject : known[0],
      values: values.map(() => ""),
    };
  };
  const frame = useRef<HTMLDivElement>(null);
  const wanted = useRef("");
  const change = (next: Entry[], focus: string) => {
    wanted.current = focus;
    onChange(next);
  };
  useEffect(() => {
    if (wanted.current) frame.current?.querySelector<HTMLElement>(wanted.current)?.focus();
    wanted.current = "";
  });
  return (
    <div class="entries" ref={frame}>
      {entries.map((entry, index) => {
        const { of, values } = topics[entry.topic];
        const replace = (next: Entry) => onChange(entries.with(index, next));
        return (
          <fieldset key={index} aria-label={`Entry ${index + 1}`}>
            <Choice
              label="What"
              value={entry.topic}
              options={possible.map(([id, { title }]) => [id, title])}
              onChange={(topic) => replace(blank(topic, entry.subject))}
            />
            {of && (
              <Choice
                label={NOUNS[of]}
                value={entry.subject}
                options={subjects[of]}
                onChange={(subject) => replace({ ...entry, subject })}
              />
            )}
            {values.map(([label, hint], number) => (
              <Text
                key={label}
                label={label}
                hint={hint}
                value={entry.values[number]}
                onChange={(text) => replace({ ...entry, values: entry.values.with(number, text) })}
              />
            ))}
            <button
              type="button"
              aria-label={`Remove entry ${index + 1}`}
              onClick={() => change(entries.toSpliced(index, 1), ":scope > button")}
            >
              ×
            </button>
          </fieldset>
        );
      })}
      <button
        type="button"
        onClick={() => change([...entries, blank(possible[0][0])], "fieldset:last-of-type select")}
      >
        {adding}
      </button>
    </div>
  );
}
