import { useMemo, useRef, useState } from "preact/hooks";
import { describe } from "../../chart/descriptions";
import { act } from "../actions";
import type { Drawing, Subject } from "../board/drawing";
import { Choice, Figure, Form, Text } from "../parts/Fields";
import { formFor } from "./forms";

const GROUPS = { vessel: "Vessels", pile: "Stockpiles", pass: "Passes" };
const BY_NAME = new Intl.Collator("en", { numeric: true });
const PREFIXES = { vessel: "", pile: "", pass: "Pass of " };

interface Props {
  drawing: Drawing;
  pins: string[];
}

export function Inspector({
  drawing,
  pins,
  selected,
  onSelect,
}: Props & { selected: string; onSelect(key: string): void }) {
  const subject = drawing.find(selected);
  // A month has thousands, so they are laid out again only when there are others.
  const listed = useRef(drawing);
  const { subjects } = listed.current;
  if (
    subjects.length !== drawing.subjects.length ||
    !subjects.every(({ key }) => drawing.find(key))
  )
    listed.current = drawing;
  const groups = useMemo(
    () =>
      Object.entries(GROUPS).map(([group, label]) => (
        <optgroup key={group} label={label}>
          {drawing.subjects
            .filter(({ kind }) => kind === group)
            .sort((a, b) => BY_NAME.compare(a.name, b.name))
            .map(({ key, kind, name }) => (
              <option key={key} value={key}>
                {PREFIXES[kind] + name}
              </option>
            ))}
        </optgroup>
      )),
    [listed.current],
  );
  return (
    <section class="card inspector" aria-label="Change by hand">
      <div class="field">
        <label for="subject">Change by hand</label>
        <select
          id="subject"
          value={subject ? selected : ""}
          onChange={(event) => onSelect(event.currentTarget.value)}
        >
          <option value="">Choose, or point at the chart…</option>
          {groups}
        </select>
      </div>
      {subject ? (
        <Details key={subject.key} drawing={drawing} pins={pins} subject={subject} />
      ) : (
        <p class="muted">
          Drag a stockpile, a pass or a vessel on the chart, or choose one here to type its place
          and times.
        </p>
      )}
    </section>
  );
}

function Details({ drawing, pins, subject }: Props & { subject: Subject }) {
  const form = formFor(drawing, subject);
  const [typed, setTyped] = useState<Record<string, string>>({});
  const changed = form.fields.filter(({ name, value }) => (typed[name] ?? value) !== value);
  const apply = async () => {
    if (!changed.length) return;
    const sent = typed;
    const edit = form.edit(Object.fromEntries(changed.map(({ name }) => [name, typed[name]])));
    if (await act({ kind: "edit", edit })) setTyped((now) => (now === sent ? {} : now));
  };
  const isOpen = form.fields.some((field) => field.isOpen);
  return (
    <>
      <p class="muted">{describe(drawing.plan, subject.thing).slice(1).join(" · ")}</p>
      <Form name={`Change ${subject.name}`} onSubmit={apply}>
        <div class="fields">
          {form.fields.map(({ name, label, value, options, isMetres, isOpen }) => {
            const props = {
              label,
              value: typed[name] ?? value,
              disabled: !isOpen,
              onChange: (text: string) => setTyped((now) => ({ ...now, [name]: text })),
            };
            if (options) return <Choice key={name} {...props} options={options} />;
            return isMetres ? (
              <Figure key={name} {...props} />
            ) : (
              <Text key={name} {...props} hint="A time, or +2h" />
            );
          })}
          {isOpen && (
            <button type="submit" aria-disabled={!changed.length}>
              Apply
            </button>
          )}
        </div>
      </Form>
      {form.fields.some((field) => !field.isOpen) && (
        <p class="muted">What is grey is fixed by the yard.</p>
      )}
      <div class="row">
        {form.pins
          .filter(([, own]) => own.length)
          .map(([title, own]) => {
            const isPinned = own.every((pin) => pins.includes(pin));
            return (
              <button
                key={title}
                type="button"
                aria-pressed={isPinned}
                onClick={() => act({ kind: isPinned ? "unpin" : "pin", pins: own })}
              >
                Pin {title}
              </button>
            );
          })}
      </div>
    </>
  );
}
