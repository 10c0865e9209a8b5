import type { Mark } from "../../chart/things";
import { Card, Scroll } from "../parts/Card";

export function Clashes({ marks, onShow }: { marks: Mark[]; onShow(mark: Mark): void }) {
  if (!marks.length) return null;
  return (
    <Card title="Clashes">
      <Scroll name="List of clashes">
        <ol class="lines">
          {marks.map((mark) => (
            <li key={mark.number}>
              {mark.time === null && mark.position === null ? (
                <span class="number">{mark.number}</span>
              ) : (
                <button
                  type="button"
                  class="number"
                  aria-label={`Show clash ${mark.number}`}
                  onClick={() => onShow(mark)}
                >
                  {mark.number}
                </button>
              )}
              <span>{mark.message}</span>
            </li>
          ))}
        </ol>
      </Scroll>
    </Card>
  );
}
