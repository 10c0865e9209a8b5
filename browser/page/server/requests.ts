// Calls to the page's server.

/** The server said no, and would say so again. */
export class Refusal extends Error {}

/** The server, or the service behind it, is away. */
export class Outage extends Error {}

export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);

export function address(what: string, names: string[] = [], more: Record<string, string> = {}) {
  const query = new URLSearchParams([
    ...names.map((name) => ["name", name]),
    ...Object.entries(more),
  ]);
  return `api/${what}?${query}`;
}

export async function request(url: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(url, options).catch(lost);
  if (response.ok) return response;
  const { error } = await response
    .json()
    .catch(() => ({ error: `the server failed (${response.status}); its terminal says why` }));
  throw new ([401, 502, 503, 504].includes(response.status) ? Outage : Refusal)(error);
}

export async function ask<Answer>(url: string, options?: RequestInit): Promise<Answer> {
  return (await request(url, options)).json().catch(lost);
}

function lost(): never {
  throw new Outage("the page's server does not answer");
}
