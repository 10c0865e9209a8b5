import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Key } from "./Key";
import { type Scene, Surface } from "./surface";

interface Props extends Scene {
  /** For those who need to steer the chart. */
  surface?: RefObject<Surface | null>;
  onEnter?(): void;
  children?: ComponentChildren;
}

export function Board({ surface: given, onEnter, children, ...scene }: Props) {
  const own = useRef<Surface | null>(null);
  const surface = given ?? own;
  const frame = useRef<HTMLElement>(null);

  useLayoutEffect(() => {
    const part = <Kind extends Element>(id: string) => document.querySelector(`#${id}`) as Kind;
    const svg = part<SVGSVGElement>("chart");
    const made = new Surface(
      { svg, axis: part("axis"), overlay: part("overlay"), note: part("details") },
      scene,
    );
    surface.current = made;
    const watcher = new ResizeObserver(
      () => svg.clientWidth !== made.chart.layout.width && made.chart.drawSoon(),
    );
    if (frame.current) watcher.observe(frame.current);
    return () => {
      watcher.disconnect();
      made.chart.showDetails();
    };
  }, []);
  useLayoutEffect(() => surface.current?.show(scene));
  useLayoutEffect(() => surface.current?.reveal(scene.selected), [scene.selected]);

  return (
    <section class="card board" aria-label="Chart" ref={frame}>
      <div class="board-bar">
        {children}
        <Key
          plan={scene.drawing.plan}
          hasPins={Boolean(scene.pins?.length)}
          hasOldGround={Boolean(scene.oldGround?.length)}
        />
        <div class="buttons">
          <button type="button" aria-label="Zoom in" onClick={() => surface.current?.chart.zoom(2)}>
            +
          </button>
          <button
            type="button"
            aria-label="Zoom out"
            onClick={() => surface.current?.chart.zoom(0.5)}
          >
            −
          </button>
          <button type="button" onClick={() => surface.current?.chart.showWhole()}>
            Whole plan
          </button>
        </div>
      </div>
      <svg id="axis" aria-hidden="true" />
      <div id="layers">
        <svg
          id="chart"
          tabindex={0}
          role="application"
          aria-label="Chart of position against time"
          aria-describedby="help"
          onKeyDown={({ key }) => key === "Enter" && onEnter?.()}
        />
        <svg id="overlay" aria-hidden="true" />
      </div>
      <p id="help" class="muted">
        Zoom with Ctrl + wheel, a pinch or <kbd>+</kbd> <kbd>−</kbd> <kbd>0</kbd>, and drag empty
        ground to pan. <kbd>←</kbd> <kbd>→</kbd> step through the passes.
        {onEnter && (
          <>
            {" "}
            <kbd>Enter</kbd> goes to the form. With a finger, tap a thing before you drag it.
          </>
        )}
      </p>
    </section>
  );
}
