// What the page says after every run of seeded plants, against the definitions.

import assert from "node:assert/strict";
import { test } from "node:test";

import { file, seeded, subobs, withPage } from "./browser.js";
import { allRuns, extensions, isSecret, isWeak, last, lookAlikes, moments, observation, prefixes, read, revealed } from "./definitions.js";

const NOTIONS = ["current-state", "initial-state", "initial-final", "language", "k-step", "infinite-step", "strong-k-step", "strong-infinite-step"];
const EVENTS = ["a", "b", "c", "h"];
const STATES = ["q0", "q1", "q2", "q3", "q4", "q5", "q6", "q7"];
const UNCONTROLLABLE = "c";
const SEEDS = Number(process.env.SEEDS ?? 32);

/** A model with all that is needed to write it. A state that cannot be reached keeps each event in the alphabet. */
function dot(name, { initial, edges, marked, alphabet }) {
  const lines = [
    ...initial.map((state) => `start_${state} [shape=point]; start_${state} -> ${state}`),
    ...marked.map((state) => `${state} [shape=doublecircle]`),
    ...edges.map(([source, event, target]) => `${source} -> ${target} [label=${event ?? "ε"}]`),
    ...alphabet.map((event) => `apart -> apart [label=${event}]`),
  ];
  return file(name, `digraph { ${lines.join("\n")} }`);
}

function randomProblem(seed) {
  const random = seeded(seed);
  const some = (list, odds) => list.filter(() => random(odds) === 0);
  const labels = [...EVENTS, "a", "b", null];
  const edges = STATES.slice(0, -1).flatMap((source, index) =>
    [1, 1 + random(3)].map((gap) => [source, labels[random(labels.length)], STATES[Math.min(index + gap, 7)]]),
  );
  const plant = { initial: ["q0", "q1"], edges: [...new Map(edges.map((edge) => [String(edge), edge])).values()], marked: some(STATES, 3), alphabet: EVENTS };
  const automaton = (alphabet, odds) => ({
    initial: ["x"],
    edges: ["x", "y"].flatMap((source) => alphabet.filter(() => random(odds) > 0).map((event) => [source, event, "xy"[random(2)]])),
    marked: ["y", ...some(["x"], 2)],
    alphabet,
  });
  const adversary = (name, notion) => {
    const secret = notion === "initial-state" ? [STATES[random(2)]] : [...new Set([STATES[2 + random(4)], ...some(STATES, 6)])];
    const cover = random(4) === 0 ? STATES.filter((state) => !secret.includes(state) && random(4) > 0) : undefined;
    const [hidden, mask] = [["h", ...some(["c"], 2)], random(3) === 0 ? ["a", "b"] : []];
    const [pairs, language] = [secret.map((end) => ["q0", end]), { ...automaton(EVENTS, 9), marked: ["y"] }];
    return { name, notion, k: notion.includes("k-step") ? random(3) + 1 : undefined, hidden, mask, unaware: random(3) === 0, secret, cover, pairs, language };
  };
  const notion = NOTIONS[seed % NOTIONS.length];
  const adversaries = random(3) > 0 ? [adversary("the adversary", notion)] : [adversary("Ann", notion), adversary("Bob", NOTIONS[random(8)])];
  return { plant, adversaries, supervisor: automaton(EVENTS, 6), specification: automaton(["a", "c"], 8), forbidden: STATES[3 + random(5)] };
}

/** The arguments of `verify`, without the supervisor. */
function command({ plant, adversaries, specification, forbidden }) {
  const table = ({ name, notion, k, hidden, mask, unaware, secret, cover, pairs, language }) => {
    const secrets = {
      "initial-final": { secret_pairs: pairs },
      language: { secret_language: dot(`${name}.dot`, language) },
    };
    const terms = { name, notion, k, hidden, unaware, ...(secrets[notion] ?? { secret, public: cover }) };
    const lines = Object.entries(terms).flatMap(([key, value]) => (value === undefined ? [] : `${key.replace("_", "-")} = ${JSON.stringify(value)}`));
    return ["[[adversaries]]", ...lines, mask.length > 0 ? `sees-as = { m = ${JSON.stringify(mask)} }` : ""].join("\n");
  };
  const problem = file("problem.toml", adversaries.map(table).join("\n"));
  const requirements = ["--spec", dot("rule.dot", specification), "--forbid-when", `plant.${forbidden}`, "--nonblocking"];
  return ["verify", dot("plant.dot", plant), "--problem", problem, "--uncontrollable", UNCONTROLLABLE, ...requirements];
}

/** Plays every run that the page allows, and gives what it shows after each. This runs in the browser. */
function playAll(root) {
  const all = (selector) => [...root.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((found) => found.textContent);
  const [shown, starts] = [[], root.querySelector("#start")];
  // Laying it out after each event would take most of the time.
  root.hidden = true;
  const visit = (events, before) => {
    const states = [...before, texts("dd.state")[0].split(",")[0]];
    const [status, secrecy, seen, estimates] = [texts("#status")[0].split("\n"), texts(".secrecy"), texts(".seen"), texts(".estimate")];
    shown.push({ run: { events, states }, status, secrecy, seen, estimates });
    texts("#moves .name").forEach((name, index) => {
      const button = all("#moves button")[index];
      if (button.ariaDisabled === "true") return;
      button.click();
      visit([...events, name === "ε" ? null : name], states);
      root.querySelector("#back").click();
    });
  };
  for (const { value } of starts.options) {
    starts.value = value;
    starts.dispatchEvent(new Event("change"));
    visit([], []);
  }
  return shown;
}

const when = ({ events }) => (events.length === 0 ? "at the start" : `at event ${events.length}, ${last(events) ?? "ε"}`);

/** That `claim`, which follows "is sure that", holds in every run that the adversary has in mind. */
function assertCertain(claim, adversary, alike, ages) {
  const named = claim.match(/q\d/g) ?? [];
  const ago = Number(claim.match(/^(\d+) steps? ago/)?.[1] ?? 0);
  const isNamed = (state) => (claim.includes("outside the public") ? !adversary.cover.includes(state) : named.includes(state));
  const holds = (run) => {
    if (claim.includes("secret language")) return isSecret(adversary, run);
    if (claim.includes(" went ")) return claim.includes(`from ${run.states[0]} to ${last(run.states)}`);
    if (claim.includes(" started in ")) return isNamed(run.states[0]);
    if (claim.includes(" has been ")) return moments(adversary, run).slice(0, (adversary.k ?? Infinity) + 1).flat().some(isNamed);
    return ago > 0 ? moments(adversary, run)[ago].every(isNamed) : isNamed(last(run.states));
  };
  assert.ok(ages.includes(ago) && alike.every(holds), claim);
  if (isWeak(adversary) && ago > 0) assert.equal(ago, ages.find((age) => age > 0));
}

/** Checks the sentence about secrets, and all else that is shown of one adversary. */
function assertSecrecy(shown, position, { adversaries, runs, uncontrolled, isSupervised, revelations }) {
  const [{ run }, adversary, sentence] = [shown, adversaries[position], shown.status[position]];
  const ages = (some) => revelations[position].get(String(observation(adversary, some)));
  const leaks = (some) => ages(some).length > 0;
  const alike = lookAlikes(adversary, run, adversary.unaware ? uncontrolled : runs);
  assert.equal(shown.seen[position], observation(adversary, run).join(" ") || "nothing yet");
  assert.deepEqual(new Set(shown.estimates[position].match(/q\d/g)), new Set(alike.map(({ states }) => last(states))));
  assert.equal(shown.secrecy[position].startsWith("is secret"), isSecret(adversary, run));

  if (leaks(run)) {
    const [opening, claims] = sentence.split(`: ${adversary.name} is sure that `);
    assert.match(opening, isSecret(adversary, run) ? /^The secret is out$/ : /^This run is not secret/);
    for (const claim of claims.split(", and that ")) assertCertain(claim, adversary, alike, ages(run));
    return;
  }
  const to = adversaries.length > 1 ? ` to ${adversary.name}` : "";
  const [earlier, isExposed] = [prefixes(run).find(leaks), extensions(run, runs).some(leaks)];
  if (earlier) assert.equal(sentence, `There was a leak${to} ${when(earlier)}. ${isExposed ? "Another" : "No other"} can be reached from here.`);
  else if (isExposed) assert.equal(sentence, `No secret is out${to} yet, but a leak can be reached from here.`);
  else if (runs.some(leaks)) assert.equal(sentence, `No leak${to} can be reached from here, though other runs have one.`);
  else assert.equal(sentence, `${isSupervised ? "Under the supervisor, no" : "No"} secret can get out${to}.`);
}

/** The sentences about all that is wrong with `run`, secrets apart. */
function faults(run, { plant, specification, forbidden, runs, uncontrolled }) {
  const leaves = ({ events }) => read(specification, events) === undefined;
  const isMarked = ({ events, states }) =>
    plant.marked.includes(last(states)) && (runs.some(leaves) || specification.marked.includes(read(specification, events)));
  const [left, met] = [prefixes(run).find(leaves), prefixes(run).find(({ states }) => last(states) === forbidden)];
  const isRefused = (next) => next.events.length === run.events.length + 1 && last(next.events) === UNCONTROLLABLE && !runs.includes(next);
  return [
    left && `This run left rule.dot ${when(left)}.`,
    met && `This run met a forbidden state ${when(met)}.`,
    !extensions(run, runs).some(isMarked) && "No marked state can be reached from here.",
    extensions(run, uncontrolled).some(isRefused) && `The supervisor refuses ${UNCONTROLLABLE}, which is uncontrollable.`,
  ].filter(Boolean);
}

/** That the page has the verdicts of the command `words`, and replays the run of each that fails. */
async function assertVerdicts(page, words) {
  const printed = subobs(words).stdout.split(/\n(?! )/).filter((paragraph) => /^(Opaque|Not |Controllable|Within|Outside|No forb|A forb|Nonblocking\.|Blocking)/.test(paragraph));
  assert.deepEqual(await page.locator("#verdicts .headline").allTextContents(), printed.map((paragraph) => paragraph.split("\n")[0]));
  const replayed = await page.locator("body").evaluate((root) =>
    [...root.querySelectorAll("#verdicts button").keys()].map((index) => {
      root.querySelectorAll("#verdicts button")[index].click();
      while (!root.querySelector("#next").disabled) root.querySelector("#next").click();
      return root.querySelector(".run").textContent;
    }),
  );
  const events = (paragraph) => [...paragraph.match(/(?:run|after): .*/)[0].matchAll(/-(\S+)->/g)].map((match) => match[1]);
  assert.deepEqual(replayed, printed.filter((paragraph) => paragraph.includes("\n ")).map((paragraph) => events(paragraph).join(" ") || "nothing yet"));
}

test("every sentence is true of the run being played, with the supervisor and without", async () => {
  const said = new Set();
  for (let seed = 0; seed < SEEDS; seed++) {
    const problem = randomProblem(seed);
    const [alone, uncontrolled] = [command(problem), allRuns(problem.plant)];
    const supervised = [...alone, "--supervisor", dot("supervisor.dot", problem.supervisor)];
    await withPage(supervised, async (page) => {
      for (const isSupervised of [true, false]) {
        const runs = uncontrolled.filter(({ events }) => !isSupervised || read(problem.supervisor, events));
        const revelations = problem.adversaries.map((adversary) => revealed(adversary, runs, adversary.unaware ? uncontrolled : runs));
        const setting = { ...problem, runs, uncontrolled, isSupervised, revelations };
        const played = await page.locator("body").evaluate(playAll);
        assert.deepEqual(played.map(({ run }) => JSON.stringify(run)).sort(), runs.map((run) => JSON.stringify(run)).sort());
        for (const shown of played) {
          try {
            for (const position of problem.adversaries.keys()) assertSecrecy(shown, position, setting);
            const rest = shown.status.slice(problem.adversaries.length).filter((line) => !line.startsWith("Verdict on all"));
            assert.deepEqual(rest, faults(shown.run, setting));
          } catch (cause) {
            throw new Error(`seed ${seed}, supervisor ${isSupervised ? "on" : "off"}: ${JSON.stringify(shown)}`, { cause });
          }
          for (const line of shown.status) said.add(line);
        }
        await assertVerdicts(page, isSupervised ? supervised : alone);
        await page.keyboard.press("s");
      }
    });
  }
  const kinds = [
    ...["plant is in", "started in", "went", "secret language", "2 steps ago", "within the last", "at some time"],
    ...["Another can", "No other can", "yet, but", "other runs have", "no secret can get out", "to Bob"],
    ...["left rule.dot", "met a forbidden", "No marked state", "supervisor refuses"],
  ];
  assert.deepEqual(kinds.filter((kind) => ![...said].some((line) => line.includes(kind))), [], "never said");
});
