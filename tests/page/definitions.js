// The definitions of docs/notions.md, by listing all runs of a plant that has no cycle.
//
// A run is `{ events, states }`, with one state more than events. ε is null.

export const last = (list) => list.at(-1);
export const prefix = ({ events, states }, length) => ({ events: events.slice(0, length), states: states.slice(0, length + 1) });
export const prefixes = (run) => run.states.map((_, length) => prefix(run, length));
const startsWith = (list, start) => start.every((item, index) => list[index] === item);
export const extensions = ({ events, states }, runs) =>
  runs.filter((other) => startsWith(other.events, events) && startsWith(other.states, states));

export function allRuns({ initial, edges }) {
  const runs = initial.map((start) => ({ events: [], states: [start] }));
  for (const { events, states } of runs) {
    for (const [source, event, target] of edges) {
      if (source === last(states)) runs.push({ events: [...events, event], states: [...states, target] });
    }
  }
  return runs;
}

/** The state in which a deterministic `automaton` has read those of `events` that are its own, if it can. */
export function read({ initial, edges, alphabet }, events) {
  const step = (state, event) => edges.find((edge) => edge[0] === state && edge[1] === event)?.[2];
  return events.filter((event) => alphabet.includes(event)).reduce(step, initial[0]);
}

const sees = (adversary, event) => event !== null && !adversary.hidden.includes(event);

export const observation = (adversary, { events }) =>
  events.filter((event) => sees(adversary, event)).map((event) => (adversary.mask.includes(event) ? "m" : event));

/** The states that `run` passed in each moment, the latest moment first. */
export function moments(adversary, { events, states }) {
  const found = [[states[0]]];
  events.forEach((event, index) => (sees(adversary, event) ? found.unshift([states[index + 1]]) : found[0].push(states[index + 1])));
  return found;
}

export const isWeak = ({ notion }) => notion === "k-step" || notion === "infinite-step";

/** Whether `run` is secret, and whether it gives cover. Under a weak notion that is about the moment `ago`. */
function standing(adversary, run, ago) {
  const { notion, k = Infinity, secret, cover, pairs, language } = adversary;
  const isSecret = (state) => secret.includes(state);
  const isPublic = (state) => cover?.includes(state) ?? !isSecret(state);
  const either = (holds) => [holds, !holds];
  const [then, recent] = [moments(adversary, run)[ago], moments(adversary, run).slice(0, k + 1).flat()];
  switch (notion) {
    case "current-state":
      return [isSecret(last(run.states)), isPublic(last(run.states))];
    case "initial-state":
      return [isSecret(run.states[0]), isPublic(run.states[0])];
    case "initial-final":
      return either(pairs.some(([start, end]) => start === run.states[0] && end === last(run.states)));
    case "language":
      return either(language.marked.includes(read(language, run.events)));
    case "k-step":
    case "infinite-step":
      return [then.some(isSecret), then.some(isPublic)];
    default:
      return [recent.some(isSecret), recent.every(isPublic)];
  }
}

/** How long ago each moment was that the secret can be about. */
const ages = (adversary, run) => [...moments(adversary, run).keys()].slice(0, isWeak(adversary) ? (adversary.k ?? Infinity) + 1 : 1);

export const isSecret = (adversary, run) => ages(adversary, run).some((ago) => standing(adversary, run, ago)[0]);

export const lookAlikes = (adversary, run, runs) =>
  runs.filter((other) => String(observation(adversary, other)) === String(observation(adversary, run)));

/** By observation, the ages of the moments for which an `actual` run is secret, and no `believed` one gives cover. */
export function revealed(adversary, actual, believed) {
  const found = new Map(actual.map((run) => [String(observation(adversary, run)), run]));
  for (const [seen, run] of found) {
    const has = (runs, ago, property) => lookAlikes(adversary, run, runs).some((other) => standing(adversary, other, ago)[property]);
    found.set(seen, ages(adversary, run).filter((ago) => has(actual, ago, 0) && !has(believed, ago, 1)));
  }
  return found;
}
