import { act } from "../actions";
import { type Drawing, pinOf } from "../board/drawing";
import { Card, Scroll } from "../parts/Card";
import type { PlanView } from "../server/views";

export function Pins({
  drawing,
  plan,
  onSelect,
}: {
  drawing: Drawing;
  plan: PlanView;
  onSelect(key: string): void;
}) {
  const pins = plan.pins.flatMap((pin) => {
    const { aspect, subject } = drawing.readPin(pin);
    return subject ? { pin, key: subject.key, title: `${subject.name}: ${aspect}` } : [];
  });
  if (!pins.length) return null;
  const looseGround = drawing.handles.stockpiles
    .filter((pile) => drawing.isOpen("place", pile))
    .map((pile) => pinOf("place", pile))
    .filter((pin) => !plan.pins.includes(pin));
  const unpin = (pins: string[]) => ({
    disabled: plan.isSolving,
    onClick: () => act({ kind: "unpin", pins }),
  });
  return (
    <Card title="Pinned">
      <p class="muted">A search keeps these, and is free to change the rest.</p>
      <Scroll name="List of pins">
        <ul class="chips">
          {pins.map(({ pin, key, title }) => (
            <li key={pin}>
              <button type="button" onClick={() => onSelect(key)}>
                {title}
              </button>
              <button type="button" aria-label={`Unpin ${title}`} {...unpin([pin])}>
                ×
              </button>
            </li>
          ))}
          {pins.length > 1 && (
            <li>
              <button type="button" {...unpin(plan.pins)}>
                Unpin all
              </button>
            </li>
          )}
        </ul>
      </Scroll>
      {looseGround.length > 0 && (
        <button
          type="button"
          disabled={plan.isSolving}
          onClick={() => act({ kind: "pin", pins: looseGround })}
        >
          Pin every place
        </button>
      )}
    </Card>
  );
}
