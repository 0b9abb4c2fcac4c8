// Requests to routes.py. The paths are relative, so each carries the address's token.

export const NO_ANSWER = 0, FORBIDDEN = 403, STALE = 409, MOVES_LOCKED = 428, CANCELLED = 499;

export class Failure extends Error {
  constructor(status, reason, parts = [], tasks = []) {
    super(reason);
    Object.assign(this, { status, parts, tasks });
  }
}

async function request(path, options) {
  let response, text;
  try {
    response = await fetch(path, options);
    text = await response.text();
  } catch {
    throw new Failure(NO_ANSWER, "The editor does not answer.");
  }
  const isJson = response.headers.get("Content-Type")?.includes("json");
  if (response.ok) return JSON.parse(text);
  const { reason, parts, tasks } = isJson ? JSON.parse(text) : { reason: text };
  throw new Failure(response.status, reason, parts, tasks);
}

export const get = path => request(path);
export const post = (path, body = {}) => request(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
export const send = (path, file) => request(`${path}?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
