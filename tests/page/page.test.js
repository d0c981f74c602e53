// The page's controls and diagrams, and its decisions against those of `subobs run`.

import assert from "node:assert/strict";
import { test } from "node:test";

import { file, seeded, subobs, withPage } from "./browser.js";

const PATROL = "samples/patrol.dot";
const ERRAND = "samples/notions/errand.dot";
const HOUSE = ["--problem", "samples/house/problem.toml"];

const text = (page, selector) => page.locator(selector).first().textContent();
const texts = (page, selector) => page.locator(selector).allTextContents();
const button = (page, event) => page.locator("#moves button", { has: page.getByText(event, { exact: true }) });

async function take(page, ...events) {
  for (const event of events) await button(page, event).click();
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** All that the panel shows, in one round trip. */
const panel = (page) =>
  page.locator("#panel").evaluate((root) => {
    const all = (selector, within = root) => [...within.querySelectorAll(selector)];
    return {
      events: all("#moves .name").map((name) => name.textContent),
      disabled: all('#moves [aria-disabled="true"] .name').map((name) => name.textContent),
      reasons: all(".reason").map((reason) => reason.textContent),
      state: root.querySelector("dd.state").textContent.replace(/, which is .*/, ""),
      estimate: root.querySelector("dd.estimate").textContent.slice(1, -1).split(", "),
      components: all("#whereabouts tr").slice(1).map((row) => all("td", row).map((cell) => cell.textContent)),
    };
  });

/** Plays a random run on the page, and then feeds the same to `subobs run`. Gives the count of disabled events. */
async function compareWithRun(page, problem, seed) {
  const [random, shown, events] = [seeded(seed), [await panel(page)], []];
  while (events.length < 12) {
    const now = shown.at(-1);
    const allowed = now.events.filter((event) => !now.disabled.includes(event));
    if (allowed.length === 0) break;
    events.push(allowed[random(allowed.length)]);
    await page.keyboard.press(String(now.events.indexOf(events.at(-1)) + 1));
    shown.push(await panel(page));
  }
  const lines = subobs(["run", ...problem, "--json"], events.join("\n")).stdout.trim().split("\n");
  assert.equal(lines.length, shown.length);
  for (const [step, reply] of lines.map((line) => JSON.parse(line)).entries()) {
    const { disabled, reasons, estimate, state, components } = shown[step];
    const place = `${problem.join(" ")} after ${events.slice(0, step).join(" ")}`;
    assert.deepEqual(
      [disabled.toSorted(), estimate.toSorted(), [state]],
      [reply.disabled.toSorted(), reply.estimate.toSorted(), reply.plant],
      place,
    );
    assert.equal(reasons.filter((reason) => reason.includes("Otherwise")).length, disabled.length, place);
    for (const [name, own] of reply.components ? components : []) assert.deepEqual([own], reply.components[name], place);
  }
  await page.keyboard.press("r");
  return shown.flatMap(({ disabled }) => disabled).length;
}

function randomPlant(seed) {
  const random = seeded(seed);
  const edges = [0, 1, 2, 3, 4].flatMap((state) =>
    ["a", "b", "h"].filter(() => random(3) > 0).map((event) => `${state} -> ${random(5)} [label=${event}]`),
  );
  const path = file("random.dot", `digraph { start [shape=point]; start -> 0; 0 -> 1 [label=u]; 2 -> 3 [label=i]; 3 -> 4 [label=c]; {1 2} -> 5 [label=x]; ${edges.join("; ")} }`);
  return [path, "--hidden", "i,*h*", "--uncontrollable", "u"];
}

test("random runs of the house agree with `subobs run`, whatever the supervisor's form", async () => {
  for (const form of [[], ["--reduce"], ["--engine", "symbolic", "--letter-estimates"]]) {
    await withPage(["synth", ...HOUSE, ...form], async (page) => {
      let disabled = 0;
      for (const seed of [1, 2]) disabled += await compareWithRun(page, HOUSE, seed);
      assert.ok(disabled > 0);
    });
  }
});

test("random runs of random plants agree with `subobs run`, with the supervisor and without", async () => {
  let disabled = 0;
  for (let seed = 0; seed < 8; seed++) {
    const plant = randomPlant(seed);
    const problem = [...plant, "--secret", "4,5"];
    if (subobs(["synth", ...problem]).status === 1) continue;
    await withPage(["synth", ...problem], async (page) => {
      disabled += await compareWithRun(page, problem, seed);
      await page.keyboard.press("s");
      assert.equal(await compareWithRun(page, [...plant, "--secret", ""], seed), 0);
    });
  }
  assert.ok(disabled > 3, `${disabled} disabled events`);
});

test("a disabled event says why, and gives the secret away once the supervisor is off", () =>
  withPage(["synth", PATROL], async (page) => {
    await take(page, "gate", "north");
    assert.equal(await text(page, ".seen"), "gate");
    assert.deepEqual(await texts(page, "#canvas .current text"), ["hall"]);
    assert.deepEqual(await texts(page, "#canvas .possible text"), ["yard", "hall", "garage"]);
    assert.match(await text(page, ".reason"), /^Disabled\. Otherwise .* sure that the plant is in vault/);
    await button(page, "lift").click({ force: true });
    assert.equal(await text(page, ".run"), "gate north");

    await page.getByLabel("Supervisor on").uncheck();
    await button(page, "lift").press("Enter");
    assert.match(await text(page, "#status.out"), /The secret is out/);
    await page.getByLabel("Supervisor on").check();
    assert.equal(await text(page, ".run"), "gate north");
  }));

test("the leak that `verify` reports is replayed, with back and reset", () =>
  withPage(["verify", ...HOUSE], async (page) => {
    const { leak } = JSON.parse(subobs(["verify", ...HOUSE, "--json"]).stdout);
    assert.ok(await page.getByLabel("Supervisor on").isHidden());
    await page.click("#replay");
    for (const state of leak.states.slice(1)) {
      assert.equal(await page.locator("#status.out").count(), 0);
      await page.click("#next");
      assert.equal((await panel(page)).state, state);
    }
    assert.ok((await text(page, "#status.out")).includes(leak.learnt));
    assert.deepEqual([await text(page, ".run"), await text(page, ".seen")], [leak.run.join(" "), leak.observation.join(" ")]);
    await page.keyboard.press("ArrowLeft");
    assert.equal((await panel(page)).state, leak.states.at(-2));
    await page.keyboard.press("ArrowRight");
    assert.equal(await page.locator("#status.out").count(), 1);
    await page.click("#reset");
    assert.equal(await text(page, ".run"), "nothing yet");
  }));

test("a supervisor that is switched on stops the replay", () =>
  withPage(["synth", PATROL], async (page) => {
    await press(page, "l", "s", "ArrowRight", "ArrowRight", "ArrowRight");
    assert.equal(await text(page, "#replaying"), "The supervisor stops this run: it disables event 3 of 3, lift.");
  }));

test("a given supervisor that leaks is replayed with it on", () => {
  const leaky = file("leaky.fsm", "1\n\n0 1 0\n\nEVENTS\nsouth c uo\n");
  return withPage(["verify", PATROL, "--supervisor", leaky], async (page) => {
    await press(page, "l", "ArrowRight");
    assert.deepEqual((await panel(page)).disabled, ["south"]);
    assert.deepEqual((await panel(page)).estimate, ["yard", "hall"]);
    await press(page, "ArrowRight", "ArrowRight");
    assert.ok((await page.getByLabel("Supervisor on").isChecked()) && (await page.locator("#status.out").count()) === 1);
  });
});

test("a given supervisor that is safe only by refusing an uncontrollable event is not called safe", () => {
  const strict = file("strict.fsm", "1\n\n0 1 0\n\nEVENTS\nlift uc o\n");
  return withPage(["verify", PATROL, "--uncontrollable", "lift", "--supervisor", strict], async (page) => {
    assert.match(await text(page, "#status"), /Verdict on all runs: not controllable\.$/);
    await page.click("#verdicts .fails button");
    await press(page, "ArrowRight", "ArrowRight");
    assert.match(await text(page, "#status.wrong"), /The supervisor refuses lift, which is uncontrollable/);
    assert.match(await text(page, ".reason"), /the supervisor is not controllable/);
  });
});

test("a leak that a supervisor causes is not called one without it", () => {
  const noCover = file("no-cover.fsm", "1\n\n0 1 0\n\nEVENTS\nsouth c uo\nlift c o\n");
  return withPage(["verify", PATROL, "--supervisor", noCover], async (page) => {
    await press(page, "l");
    assert.equal(await text(page, "#replaying"), "Replaying a shortest leak. Next is event 1 of 3, gate.");
    await press(page, "s", "ArrowRight", "ArrowRight", "ArrowRight");
    assert.equal(await text(page, "#replaying"), "Replaying a run that leaks only with the supervisor on. It ends here.");
    assert.equal(await text(page, "#status"), "No secret is out yet, but a leak can be reached from here.");
  });
});

test("a reason says so if it is about another run", () =>
  withPage(["synth", PATROL], async (page) => {
    await take(page, "gate", "north", "door", "recall", "gate", "north");
    assert.match(await text(page, ".reason"), /^Disabled\. The reason is about another run, .*: post -gate-> yard -north-> hall\nOtherwise/);
    assert.equal(await text(page, "#remark"), "It allows the largest safe behaviour.");
  }));

test("so does the reason of a supervisor that cannot tell the two apart", () => {
  const plant = file("alike.dot", "digraph { s [shape=point]; s -> 0; 0 -> 1 [label=u]; 0 -> 2 [label=a]; 1 -> 3 [label=a] }");
  const problem = ["--secret", "", "--forbid-when", "alike.3", "--uncontrollable", "u", "--supervisor-blind", "u"];
  return withPage(["synth", plant, ...problem], async (page) => {
    assert.match(await text(page, ".reason"), /another run, .*: 0 -u-> 1\nOtherwise the plant would be in 3/);
    assert.match((await texts(page, ".detail")).join(), /the supervisor misses it/);
    await take(page, "u");
    assert.match(await text(page, ".reason"), /^Disabled\. Otherwise the plant would be in 3/);
  });
});

test("a moment is dated however long ago it was", () =>
  withPage(["verify", "samples/notions/long-errand.dot", "--notion", "infinite-step"], async (page) => {
    await take(page, "ill", "bus", "walk", "wait", "wait", "wait", "taxi");
    assert.equal(await text(page, "#status"), "The secret is out: the adversary is sure that 5 steps ago the plant was in clinic.");
  }));

test("a run that comes to a secret initial state did not start there", () =>
  withPage(["verify", ERRAND, "--initial", "home,hotel", "--secret", "home", "--notion", "initial-state"], async (page) => {
    await page.getByLabel("Start in").selectOption({ label: "hotel" });
    await take(page, "bus", "walk", "bus");
    assert.deepEqual([await text(page, ".state"), await text(page, ".secrecy")], ["home", "is not secret"]);
    assert.equal(await text(page, "#status"), "No leak can be reached from here, though other runs have one.");
  }));

test("a run that neither is secret nor gives cover is not called secret", () =>
  withPage(["verify", PATROL, "--public", "post,yard"], async (page) => {
    await take(page, "gate", "south", "door");
    assert.match(await text(page, "#status"), /^This run is not secret, but .* is sure that the plant is in one of \{vault,store\}\.$/);
  }));

test("a mask is shown beside its events, and in what the adversary has seen", () =>
  withPage(["verify", PATROL, "--sees-as", "noise=door,lift"], async (page) => {
    await take(page, "gate", "north");
    assert.deepEqual(await texts(page, ".detail"), ["→ vault · seen as noise", "→ vault · seen as noise"]);
    await take(page, "lift");
    assert.equal(await text(page, ".seen"), "gate noise");
  }));

test("mathematics changes the names in a sentence, and nothing else", () => {
  const edges = String.raw`q_0 -> q_1 [label="\\alpha"]; q_1 -> q_2 [label="\\beta"]; q_2 -> q_3 [label="\\mu", controllable=false]`;
  const plant = file("greek.dot", `digraph { s [shape=point]; s -> q_0; ${edges} }`);
  const spec = file("no_rule.dot", String.raw`digraph { s [shape=point]; s -> 0; 0 -> 0 [label="\\alpha"] }`);
  return withPage(["synth", plant, "--secret", "q_3", "--spec", spec, "--math"], async (page) => {
    await take(page, "α");
    assert.match(await text(page, ".reason"), /μ could follow, and the adversary, having seen α β μ, would be sure that the plant is in q₃\./);
    assert.match(await text(page, "#problem"), /Secret: q₃\..* Specification: no_rule\.dot\./s);
  });
});

test("names stay text", () => {
  const names = ["</script><b>bold</b>", "<!--<script>", "&amp;\"'`${1}", "]]></svg><b>"];
  const rows = names.map((name, index) => `${name}\t0\t1\n${name}\t${names[(index + 1) % names.length]}\tc\to`);
  const plant = file("<b>.fsm", `${names.length}\n\n${rows.join("\n\n")}\n`);
  return withPage(["synth", plant, "--secret", ""], async (page) => {
    assert.deepEqual(await texts(page, "#canvas .state text"), names);
    for (const name of names) {
      const { state, events } = await panel(page);
      assert.deepEqual([state, events], [name, [name]]);
      await page.keyboard.press("1");
    }
    assert.deepEqual([await page.locator("b").count(), await page.locator("script").count()], [0, 2]);
  });
});

test("ε, a choice of target and several initial states can all be played", () => {
  const plant = file("choice.dot", "digraph { s [shape=point]; t [shape=point]; s -> p; t -> q; q -> r [label=ε]; r -> x [label=a]; r -> y [label=a] }");
  return withPage(["draw", plant], async (page) => {
    await page.getByLabel("Start in").selectOption({ label: "q" });
    await button(page, "ε").click();
    await button(page, "a").last().click();
    const { state, estimate } = await panel(page);
    assert.deepEqual([state, estimate, await text(page, ".seen")], ["y", ["x", "y"], "a"]);
  });
});

test("a diagram pans and zooms, and each component has its own", () =>
  withPage(["draw", "samples/house/plant"], async (page) => {
    await page.getByRole("button", { name: "Owner", exact: true }).click();
    assert.deepEqual(await texts(page, "#canvas .current text"), ["home"]);
    const box = () => page.locator("#canvas .current .outline").boundingBox();
    const near = (a, b) => assert.ok(Math.abs(a - b) < 1, `${a} is not ${b}`);
    const first = await box();
    await page.mouse.move(800, 400);
    await page.mouse.down();
    await page.mouse.move(840, 370);
    await page.mouse.up();
    near((await box()).x, first.x + 40);
    near((await box()).y, first.y - 30);
    await page.keyboard.press("+");
    near((await box()).width, first.width * 1.25);
    await page.locator("#canvas").dispatchEvent("wheel", { deltaY: 100, clientX: 800, clientY: 400 });
    near((await box()).width, first.width);
    await page.click("#fit");
    await page.keyboard.press("Shift+ArrowLeft");
    near((await box()).x, first.x + 60);
  }));

test("a large plant has no diagram, and can still be played", () => {
  const ring = Array.from({ length: 151 }, (_, state) => `${state} -> ${(state + 1) % 151} [label=tick]`);
  return withPage(["draw", file("ring.dot", `digraph { s [shape=point]; s -> 0; ${ring.join("; ")} }`)], async (page) => {
    assert.match(await text(page, "#canvas"), /151 states .* too large/);
    await button(page, "tick").click();
    assert.equal((await panel(page)).state, "1");
  });
});
