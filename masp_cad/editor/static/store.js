// The server's state (state.py), indexed, and the events by which the panels hear of each other.

import { distinct } from "./dom.js";

const listeners = new Map();

export function on(event, listener) {
  listeners.set(event, [...(listeners.get(event) ?? []), listener]);
}

export function emit(event, detail) {
  for (const listener of listeners.get(event) ?? []) listener(detail);
}

export const job = { state: null };

export function setState(state) {
  const steps = state.stations.flatMap(station => station.steps.map(step => ({ ...step, station: station.id })));
  steps.forEach((step, index) => (step.index = index));
  const keyed = (records, key) => new Map(records.map(record => [record[key], record]));
  const groups = keyed(state.groups.map(group => ({ ...group, parts: [] })), "id");
  for (const part of state.parts) {
    for (let group = groups.get(part.group); group; group = groups.get(group.parent)) group.parts.push(part.id);
  }
  const parts = keyed(state.parts, "id"), modules = keyed(state.modules, "id");
  Object.assign(job, { state, steps, groups, parts, modules, stepOf: keyed(steps, "task") });
  emit("state", state);
}

// The parts that these ids of parts and groups stand for.
export const partsOf = ids => distinct(ids.flatMap(id => (job.parts.has(id) ? [id] : job.groups.get(id)?.parts ?? [])));

export function inLineOrder(tasks) {
  return distinct(tasks).filter(task => job.stepOf.has(task)).sort((a, b) => job.stepOf.get(a).index - job.stepOf.get(b).index);
}

// "4 × Bolt, Cover and 2 more"
export function named(ids, most = 2) {
  const counts = new Map();
  for (const id of ids) {
    const name = (job.parts.get(id) ?? job.groups.get(id))?.name ?? id;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const names = [...counts].map(([name, count]) => (count > 1 ? `${count} × ${name}` : name));
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
