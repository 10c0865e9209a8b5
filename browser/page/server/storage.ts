// What this browser keeps for a folder. Where it may keep nothing, a reload forgets it.

const unsaved = new Map<string, string>();

export function load<Value>(key: string): Value | undefined {
  try {
    return JSON.parse(unsaved.get(key) ?? localStorage.getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

export function store(key: string, value: unknown) {
  try {
    unsaved.delete(key);
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {
    if (value !== undefined) unsaved.set(key, JSON.stringify(value));
  }
}

export function keysUnder(prefix: string): string[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .sort();
  } catch {
    return [];
  }
}
