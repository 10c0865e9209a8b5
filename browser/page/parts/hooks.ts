import { useEffect, useState } from "preact/hooks";
import { route } from "../route";
import { address, ask, messageOf, Outage } from "../server/requests";
import { load, store } from "../server/storage";
import type { YardView } from "../server/views";
import { folder, listedYard } from "../state";

const RETRY_MILLISECONDS = 1000;

interface Asked<Answer> {
  url?: string;
  answer?: Answer;
  fault?: string;
}

/** Asks again when the version changes, and shows the old answer meanwhile. */
export function useAnswer<Answer>(
  url: string | undefined,
  version: string | undefined,
): Asked<Answer> {
  const [asked, setAsked] = useState<Asked<Answer>>({});
  useEffect(() => {
    let isWanted = true;
    const attempt = async () => {
      if (!url || !isWanted) return;
      try {
        const answer = await ask<Answer>(url);
        if (isWanted) setAsked({ url, answer });
      } catch (error) {
        if (isWanted) setAsked({ url, fault: messageOf(error) });
        if (error instanceof Outage) setTimeout(attempt, RETRY_MILLISECONDS);
      }
    };
    attempt();
    return () => {
      isWanted = false;
    };
  }, [url, version]);
  return asked.url === url ? asked : {};
}

export const useYard = () =>
  useAnswer<YardView>(address("yard", [route.value.yard]), listedYard.value?.version);

/** What is being typed into a form, kept through a reload and shared by the tabs. */
export function useDraft<Value extends object>(name: string, blank: Value) {
  const key = `${folder.value?.id}/draft/${name}`;
  const [, setChanges] = useState(0);
  const redraw = () => setChanges((count) => count + 1);
  useEffect(() => {
    addEventListener("storage", redraw);
    return () => removeEventListener("storage", redraw);
  }, []);
  const change = (changes: Partial<Value>) => {
    store(key, { ...load<Value>(key), ...changes });
    redraw();
  };
  return [{ ...blank, ...load<Value>(key) }, change] as const;
}
