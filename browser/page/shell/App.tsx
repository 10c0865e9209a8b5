import { useEffect, useRef } from "preact/hooks";
import { Compare } from "../compare/Compare";
import { Day } from "../day/Day";
import { WithPlan } from "../parts/WithPlan";
import { PlanPage } from "../plan/PlanPage";
import { route, VIEWS } from "../route";
import { folder } from "../state";
import { Begin } from "../yard/Begin";
import { YardPage } from "../yard/YardPage";
import { DropTarget } from "./DropTarget";
import { Header } from "./Header";
import { Notices } from "./Notices";

export function App() {
  const { view, yard, plan } = route.value;
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    document.title = [VIEWS[view], view === "yard" ? yard : plan, "Bucketwheel"]
      .filter(Boolean)
      .join(" · ");
    // The button that led here may be gone, and the keyboard's place with it.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [view, yard, plan]);
  return (
    <>
      <Header />
      <main ref={main} tabIndex={-1}>
        <Content />
      </main>
      <Notices />
      <DropTarget />
    </>
  );
}

function Content() {
  const { view, yard } = route.value;
  if (!folder.value) return <p class="empty">Reading the folder…</p>;
  if (!yard) return <Begin folder={folder.value} />;
  if (view === "yard") return <YardPage folder={folder.value} />;
  const Page = { plan: PlanPage, day: Day, compare: Compare }[view];
  return <WithPlan>{(plan) => <Page plan={plan} />}</WithPlan>;
}
