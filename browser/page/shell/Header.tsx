import { outbox } from "../actions";
import { Choice } from "../parts/Fields";
import { planTitle } from "../parts/wording";
import { go, linkTo, type Route, route, VIEWS } from "../route";
import { folder, plansOf } from "../state";

export function Header() {
  const { view, yard, plan } = route.value;
  const [yards, plans] = [folder.value?.yards ?? [], plansOf(yard)];
  const waiting = outbox.waiting.value;
  return (
    <header>
      <span class="brand">
        <img src="icon.svg" alt="" />
        Bucketwheel
      </span>
      {yard && (
        <>
          <nav aria-label="Views">
            {Object.entries(VIEWS).map(([name, title]) => (
              <a
                key={name}
                href={linkTo({ view: name as Route["view"] })}
                aria-current={name === view ? "page" : undefined}
              >
                {title}
              </a>
            ))}
          </nav>
          <Choice
            label="Yard"
            value={yard}
            options={yards.map(({ name }) => [name, name])}
            onChange={(yard) => go({ yard, plan: "", against: "" })}
          />
          {plans.length > 0 && (
            <Choice
              label="Plan"
              value={plan}
              options={plans.map((each) => [each.name, planTitle(each)])}
              onChange={(plan) => go({ plan })}
            />
          )}
          <span id="saved">{waiting ? `${waiting} to save` : "Saved"}</span>
        </>
      )}
    </header>
  );
}
