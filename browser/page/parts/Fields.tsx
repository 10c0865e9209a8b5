// Controls, each with its label.

import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { seconds } from "../actions";
import type { Named } from "../server/views";

interface Props {
  label: string;
  value: string;
  onChange(value: string): void;
  disabled?: boolean;
}

export function Choice({
  label,
  value,
  options,
  onChange,
  disabled,
}: Props & { options: Named[] }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {!options.some(([known]) => known === value) && (
          <option value={value}>{value || "Choose…"}</option>
        )}
        {options.map(([known, name]) => (
          <option key={known} value={known}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Text({ label, value, onChange, disabled, hint }: Props & { hint?: string }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        value={value}
        disabled={disabled}
        placeholder={hint}
        required
        autocomplete="off"
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}

export function Figure({ label, value, onChange, disabled }: Props) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="number"
        min={0}
        step="any"
        value={value}
        disabled={disabled}
        required
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}

const TIME_LIMITS: Named[] = [
  ["3", "3 s"],
  ["10", "10 s"],
  ["30", "30 s"],
  ["120", "2 min"],
  ["600", "10 min"],
  ["3600", "1 h"],
];

export function TimeLimit() {
  return (
    <Choice
      label="Search for"
      value={String(seconds.value)}
      options={TIME_LIMITS}
      onChange={(value) => {
        seconds.value = Number(value);
      }}
    />
  );
}

export function Form({
  name,
  onSubmit,
  children,
}: {
  name: string;
  onSubmit(): void;
  children: ComponentChildren;
}) {
  const submit = (event: Event) => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <form aria-label={name} onSubmit={submit}>
      {children}
    </form>
  );
}

/** For a button whose meaning changes once it is pressed: a double click must not do both. */
export const onSingleClick = (action: () => unknown) => (event: MouseEvent) => {
  if (event.detail < 2) action();
};
