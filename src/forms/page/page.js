// Walks the tables that subobserver computed. Names only ever become text nodes.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Tables} */
const tables = JSON.parse(byId("tables").textContent);

/** How many members of a set are spelt out. */
const MOST_LISTED = 200;
const ZOOM_STEP = 1.25;
/** The pixels for each point of a diagram that would fit at a larger scale still. */
const LARGEST_FIT = 2.2;

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// The run

/**
 * @typedef {object} Position Where a run has led, as a row of each table.
 * @property {number | null} event The one that led here.
 * @property {number} state
 * @property {number} control
 * @property {number[]} beliefs
 */

const play = {
  supervised: tables.supervisor !== null,
  start: tables.initial[0],
  /** @type {Move[]} */
  run: [],
  /** @type {Verdict | null} The one whose run is being replayed. `run` is the beginning of that. */
  replayed: null,
};

const supervisor = () => (play.supervised ? tables.supervisor : null);
const mode = () => supervisor()?.mode ?? tables.uncontrolled;
/** @param {number} adversary @param {number | null} event */
const sees = (adversary, event) => event !== null && !tables.adversaries[adversary].hidden.includes(event);

/**
 * Where `move` leads, or null if the supervisor disables it.
 * @param {Position} from
 * @param {Move} move
 * @returns {Position | null}
 */
function after(from, [event, state]) {
  if (event === null) return { ...from, event, state };
  const rows = supervisor()?.states;
  const control = rows ? rows[from.control].moves[event] : 0;
  if (control === undefined) return null;
  // An event that an adversary misses has no entry, and leaves it where it was.
  return { event, state, control, beliefs: beliefsAt(from).map(({ moves }, who) => moves[event] ?? from.beliefs[who]) };
}

/** The start, and the position after each of `moves`, as far as they are allowed. */
function positions(moves = play.run) {
  /** @type {Position[]} */
  const found = [{ event: null, state: play.start, control: 0, beliefs: tables.adversaries.map(() => 0) }];
  for (const move of moves) {
    const next = after(found[found.length - 1], move);
    if (!next) break;
    found.push(next);
  }
  return found;
}

const position = () => /** @type {Position} */ (positions().pop());
/** @param {Position} at */
const beliefsAt = (at) => at.beliefs.map((row, adversary) => mode().knowledge[adversary].beliefs[row]);
/** @param {Position} at */
const reveals = (at) => beliefsAt(at).some((belief) => belief.reveals);
const plannedMove = () => play.replayed?.run?.moves.at(play.run.length);
/** @param {Move} move */
const isPlanned = (move) => String(move) === String(plannedMove());

/** The row of `monitor` at each position of the run, and whether it flags the run there. @param {Monitor} monitor */
function follow({ starts, rows }) {
  let row = starts[play.start] ?? 0;
  return positions().map(({ event, state }) => {
    if (event !== null) row = rows[row].moves[event] ?? row;
    return { row, isFlagged: rows[row].flagged?.includes(state) ?? true };
  });
}

/** How many steps ago the latest moment was that `hindsight` reveals, or else 0. @param {number} adversary @param {Hindsight} hindsight */
function revealedMoment(adversary, { horizon, starts, rows }) {
  /** @type {(number | null | undefined)[]} The row of each moment that counts, the latest first. */
  let moments = [];
  for (const { event, beliefs } of positions().filter(({ event }, index) => index === 0 || sees(adversary, event))) {
    const earlier = moments.slice(0, horizon ?? Infinity).map((row) => rows[row ?? -1]?.moves[event ?? -1]);
    moments = [starts[beliefs[adversary]], ...earlier];
  }
  return moments.slice(1).findIndex((row) => rows[row ?? -1]?.reveals) + 1;
}

/** @param {Move | undefined} move */
function take(move) {
  if (!move || !after(position(), move)) return;
  if (!isPlanned(move)) play.replayed = null;
  play.run.push(move);
  render();
}

function back() {
  play.run.pop();
  render();
}

function reset() {
  play.run = [];
  play.replayed = null;
  render();
}

/** @param {Verdict} verdict */
function replay(verdict) {
  Object.assign(play, { replayed: verdict, start: verdict.run?.start, run: [] });
  render();
}

/** Replays the leak that the supervisor lets through, or else the one that there is without it. */
function replayLeak() {
  const leaky = [mode(), tables.uncontrolled].find(({ leak }) => leak !== null);
  if (!leaky) return;
  play.supervised = leaky !== tables.uncontrolled;
  replay(leaky.verdicts[leaky.leak ?? 0]);
}

/** Keeps as much of the run as the supervisor allows. */
function toggleSupervisor() {
  play.supervised = !play.supervised && tables.supervisor !== null;
  play.run.length = positions().length - 1;
  render();
}

// The sentences

/** @param {number | null} event */
const eventName = (event) => (event === null ? "ε" : tables.events[event].name);
/** @param {Move[]} moves */
const sequence = (moves) => moves.map(([event]) => eventName(event)).join(" ") || "nothing yet";
/** @param {number} steps */
const ago = (steps) => `${steps} ${steps === 1 ? "step" : "steps"} ago`;
/** When the run was at this position. @param {number} index */
const when = (index) => (index === 0 ? "at the start" : `at event ${index}, ${eventName(play.run[index - 1][0])}`);

/** @param {number[]} members @param {(member: number) => string} name @param {string} separator */
function listed(members, name, separator) {
  const rest = members.length > MOST_LISTED ? ` and ${members.length - MOST_LISTED} more` : "";
  return members.slice(0, MOST_LISTED).map(name).join(separator) + rest;
}

/** What makes the run secret now, to follow "it". @param {number} adversary @param {Secrecy} secrecy */
function whySecret(adversary, { monitor, text, lasts }) {
  const last = follow(monitor).findLastIndex(({ isFlagged }) => isFlagged);
  if (last === play.run.length) return [text];
  const steps = play.run.slice(last).filter(([event]) => sees(adversary, event)).length;
  if (last < 0 || lasts === null || steps > lasts) return [];
  return [`was in a secret state ${steps === 0 ? "since the last step" : ago(steps)}`];
}

/** Each to follow "is sure that". @param {Position} at @param {number} adversary */
function certainties(at, adversary) {
  const { insights, hindsights } = mode().knowledge[adversary];
  const ofThePast = hindsights.flatMap((hindsight) => {
    const steps = revealedMoment(adversary, hindsight);
    return steps > 0 ? `${ago(steps)} ${hindsight.insight}` : [];
  });
  return [...new Set([...beliefsAt(at)[adversary].insights.map((insight) => insights[insight]), ...ofThePast])];
}

/** Whether a secret is out to `adversary`, has been, or can get out. @param {Position} at @param {number} adversary */
function secrecyStatus(at, adversary) {
  const [{ name }, belief] = [tables.adversaries[adversary], beliefsAt(at)[adversary]];
  const to = tables.adversaries.length > 1 ? ` to ${name}` : "";
  if (belief.reveals) {
    // Where only some runs give cover, one that is not secret can look like one that is.
    const isSecret = tables.adversaries[adversary].secrets.some((secret) => whySecret(adversary, secret).length > 0);
    const opening = isSecret ? "The secret is out" : "This run is not secret, but looks like a secret one that has no cover";
    return `${opening}: ${name} is sure that ${certainties(at, adversary).join(", and that ")}.`;
  }
  const isExposed = belief.exposed[at.control]?.includes(at.state);
  const earlier = positions().findIndex((then) => beliefsAt(then)[adversary].reveals);
  if (earlier >= 0) {
    return `There was a leak${to} ${when(earlier)}. ${isExposed ? "Another" : "No other"} can be reached from here.`;
  }
  if (isExposed) return `No secret is out${to} yet, but a leak can be reached from here.`;
  if (mode().knowledge[adversary].leaks) return `No leak${to} can be reached from here, though other runs have one.`;
  return `${supervisor() ? "Under the supervisor, no" : "No"} secret can get out${to}.`;
}

/** What is wrong with the run, secrets apart. @param {Position} at */
function faults(at) {
  const monitors = tables.specifications.map(({ monitor }) => follow(monitor));
  const left = tables.specifications.flatMap(({ name }, index) => {
    const first = monitors[index].findIndex(({ isFlagged }) => isFlagged);
    return first < 0 ? [] : `This run left ${name} ${when(first)}.`;
  });
  const forbidden = positions().findIndex(({ state }) => tables.states[state].forbidden);
  const { specifications, places } = mode().blocking;
  const place = String([at.state, at.control, ...specifications.map((index) => monitors[index][play.run.length].row)]);
  const refused = tables.states[at.state].moves.filter((move) => !after(at, move) && isUncontrollable(move[0]));
  return [
    ...left,
    ...(forbidden < 0 ? [] : [`This run met a forbidden state ${when(forbidden)}.`]),
    ...(places.some((other) => String(other) === place) ? ["No marked state can be reached from here."] : []),
    ...new Set(refused.map(([event]) => `The supervisor refuses ${eventName(event)}, which is uncontrollable.`)),
  ];
}

/** How the run stands, a sentence to a line. @param {Position} at */
function status(at) {
  const watchers = [...tables.adversaries.keys()].filter((adversary) => tables.adversaries[adversary].secrets.length > 0);
  const secrecy = watchers.length > 0 ? watchers.map((adversary) => secrecyStatus(at, adversary)) : ["Nothing is secret."];
  const failed = mode().verdicts.filter((verdict) => verdict.run && !verdict.is_about_opacity);
  const titles = failed.map(({ headline }) => headline.split(":")[0].toLowerCase());
  return [...secrecy, ...faults(at), ...(titles.length > 0 ? [`Verdict on all runs: ${titles.join("; ")}.`] : [])];
}

/** What is being replayed, and what comes next. @param {Position} at @param {Verdict} verdict */
function replayStatus(at, verdict) {
  const [moves, planned] = [verdict.run?.moves ?? [], plannedMove()];
  const progress = planned ? `event ${play.run.length + 1} of ${moves.length}` : "";
  if (planned && !after(at, planned)) return `The supervisor stops this run: it disables ${progress}, ${eventName(planned[0])}.`;
  const next = planned ? `Next is ${progress}, ${eventName(planned[0])}.` : "It ends here.";
  if (mode().verdicts.includes(verdict)) {
    return `Replaying ${verdict.is_about_opacity ? "a shortest leak" : "the run of a verdict"}. ${next}`;
  }
  const setting = `the supervisor ${play.supervised ? "off" : "on"}`;
  if (!verdict.is_about_opacity) return `Replaying the run of a verdict with ${setting}. ${next}`;
  return `Replaying a run that leaks ${positions(moves).some(reveals) ? "also" : "only"} with ${setting}. ${next}`;
}

/** @param {number | null} event */
const isUncontrollable = (event) => event === null || !tables.events[event].controllable;

/** @param {Position} at @param {number} event */
function whyDisabled(at, event) {
  if (isUncontrollable(event)) return "Refused, though nothing can disable it: the supervisor is not controllable.";
  const reason = tables.supervisor?.states[at.control].reasons[event];
  if (!reason) return `Disabled. ${tables.supervisor?.excuse}`;
  const [run, inWords] = reason.example ?? [];
  if (!run || (run.start === play.start && String(run.moves) === String(play.run))) return `Disabled. ${reason.text}`;
  const other = `Disabled. The reason is about another run, which leaves the supervisor in the same state: ${inWords}`;
  return `${other}\n${reason.text}`;
}

/** Who misses `event`, or takes it for something else. @param {number | null} event */
function appearance(event) {
  const looks = tables.adversaries.map(({ masks }, adversary) =>
    sees(adversary, event) ? masks[event ?? -1] && `seen as ${masks[event ?? -1]}` : "hidden",
  );
  if (new Set(looks).size === 1) return [looks[0]];
  return looks.map((look, adversary) => look && `${look} ${look === "hidden" ? "from" : "by"} ${tables.adversaries[adversary].name}`);
}

/** What a move changes, and what is special about its event. @param {Position} at @param {Move} move */
function describe(at, [event, target]) {
  const [from, to] = [tables.states[at.state], tables.states[target]];
  const changes = tables.components.flatMap(({ name, states }, index) =>
    from.parts[index] === to.parts[index] ? [] : `${tables.components.length > 1 ? `${name} ` : ""}→ ${states[to.parts[index]]}`,
  );
  const notes = [
    changes.join(", ") || "no change",
    ...appearance(event),
    supervisor()?.blind.includes(event ?? -1) && "the supervisor misses it",
    isUncontrollable(event) && "uncontrollable",
  ];
  return notes.filter(Boolean).join(" · ");
}

// The panel

/** @param {[term: string, className: string, text: string][]} facts */
const definitions = (facts) =>
  facts.flatMap(([term, className, text]) => [element("dt", "", term), element("dd", className, text)]);

/** @param {Position} at @param {Move} move @param {number} index */
function moveItem(at, move, index) {
  const [event] = move;
  const key = element("kbd", "", index < 9 ? String(index + 1) : "");
  const button = element("button", isPlanned(move) ? "planned" : "", key, element("span", "name", eventName(event)));
  button.addEventListener("click", () => take(move));
  const item = element("li", "", button, element("span", "detail", describe(at, move)));
  const isDisabled = event !== null && !after(at, move);
  button.setAttribute("aria-disabled", String(isDisabled));
  if (isDisabled) item.append(element("p", "reason", whyDisabled(at, event)));
  return item;
}

/** @param {Position} at */
function renderMoves(at) {
  const list = byId("moves");
  const hadFocus = list.contains(document.activeElement);
  const items = tables.states[at.state].moves.map((move, index) => moveItem(at, move, index));
  list.replaceChildren(...(items.length > 0 ? items : [element("li", "", "Nothing: the plant has stopped.")]));
  if (hadFocus) list.querySelector("button")?.focus({ preventScroll: true });
}

/** @param {Position} at */
function renderWhereabouts(at) {
  const state = tables.states[at.state];
  const heads = ["component", "is in", ...tables.adversaries.map(({ name }) => `${name} thinks`)];
  const rows = tables.components.map(({ name, states }, index) => {
    const guesses = beliefsAt(at).map(({ parts }) => listed(parts[index], (part) => states[part], " or "));
    return element("tr", "", ...[name, states[state.parts[index]], ...guesses].map((text) => element("td", "", text)));
  });
  byId("whereabouts").replaceChildren(element("tr", "", ...heads.map((head) => element("th", "", head))), ...rows);
  byId("whereabouts").hidden = rows.length < 2;

  const control = supervisor()?.states[at.control];
  byId("facts").replaceChildren(
    ...definitions([
      ["state", "state", state.name + (state.forbidden ? ", which is forbidden" : "")],
      ["events", "run", sequence(play.run)],
    ]),
    ...definitions(control ? [["supervisor", "control", control.name]] : []),
  );
}

/** @param {Position} at */
function renderAdversaries(at) {
  const section = (/** @type {Belief} */ belief, /** @type {number} */ adversary) => {
    const seen = play.run.flatMap(([event]) => (event !== null && sees(adversary, event) ? event : []));
    const names = seen.map((event) => tables.adversaries[adversary].masks[event] ?? eventName(event));
    const facts = definitions([
      ["has seen", "seen", names.join(" ") || "nothing yet"],
      ["estimate now", "estimate", `{${listed(belief.estimate, (state) => tables.states[state].name, ", ")}}`],
    ]);
    const { secrets } = tables.adversaries[adversary];
    const causes = new Set(secrets.flatMap((secret) => whySecret(adversary, secret)));
    const secrecy = causes.size > 0 ? `is secret: it ${[...causes].join(", and ")}` : "is not secret";
    if (secrets.length > 0) facts.push(...definitions([["this run", "secrecy", secrecy]]));
    const title = element("h2", "", `Against ${tables.adversaries[adversary].name}`);
    return element("section", "", title, element("dl", "", ...facts));
  };
  byId("adversaries").replaceChildren(...beliefsAt(at).map(section));
}

/** @param {Verdict} verdict */
function verdictItem(verdict) {
  const item = element("li", verdict.run ? "fails" : "", element("span", "headline", verdict.headline));
  if (verdict.run) item.appendChild(element("button", "", "Replay")).addEventListener("click", () => replay(verdict));
  if (verdict === play.replayed) item.append(element("pre", "", verdict.details));
  return item;
}

function renderVerdicts() {
  const setting = tables.supervisor ? `, with the supervisor ${play.supervised ? "on" : "off"}` : "";
  byId("verdicts-title").textContent = `Verdicts on all runs${setting}`;
  byId("verdicts").replaceChildren(...mode().verdicts.map(verdictItem));
  byId("remark").textContent = supervisor()?.remark ?? "";
}

function render() {
  const at = position();
  const planned = plannedMove();
  byId("status").textContent = status(at).join("\n");
  byId("status").classList.toggle("out", reveals(at));
  byId("status").classList.toggle("wrong", faults(at).length > 0);
  byId("replaying").textContent = play.replayed && replayStatus(at, play.replayed);
  byId("back").toggleAttribute("disabled", play.run.length === 0);
  byId("replay").toggleAttribute("disabled", mode().leak === null && tables.uncontrolled.leak === null);
  byId("next").toggleAttribute("disabled", !planned || !after(at, planned));
  byId("next").hidden = !play.replayed;
  /** @type {HTMLInputElement} */ (byId("supervised")).checked = play.supervised;
  /** @type {HTMLSelectElement} */ (byId("start")).value = String(play.start);
  renderMoves(at);
  renderWhereabouts(at);
  renderAdversaries(at);
  renderVerdicts();
  picture?.show(at);
}

// The diagrams

/** A diagram on the canvas, which can be panned and zoomed. */
class Picture {
  /** @param {Diagram["subject"]} subject @param {string} text */
  constructor(subject, text) {
    const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    this.subject = subject;
    this.svg = /** @type {SVGSVGElement} */ (/** @type {Element} */ (document.importNode(root, true)));
    this.whole = DOMRect.fromRect(this.svg.viewBox.baseVal);
    this.nodes = /** @type {SVGGElement[]} */ ([...this.svg.querySelectorAll(".state")]);
    this.halos = this.nodes.map((node) => /** @type {Element} */ (node.children[0].cloneNode()));
    for (const halo of this.halos) halo.classList.add("halo");
    for (const node of this.nodes) node.children[0].classList.add("outline");
    // Right above the background, so that they hide no arrowhead.
    this.svg.querySelector("rect")?.after(...this.halos);
    byId("canvas").replaceChildren(this.svg);
    this.fit();
  }

  /** The nodes where the plant is, and where the first adversary thinks it may be. @param {Position} at */
  marks(at) {
    const [belief] = beliefsAt(at);
    if (this.subject === "plant") return [[at.state], belief.estimate];
    if (this.subject === "supervisor") return [supervisor()?.states[at.control].nodes ?? [], []];
    return [[tables.states[at.state].parts[this.subject]], belief.parts[this.subject]];
  }

  /** @param {Position} at */
  show(at) {
    const [current, possible] = this.marks(at);
    this.nodes.forEach((node, index) => {
      node.classList.toggle("current", current.includes(index));
      for (const part of [node, this.halos[index]]) part.classList.toggle("possible", possible.includes(index));
    });
    const [box, canvas] = [this.nodes[current[0]]?.getBoundingClientRect(), this.svg.getBoundingClientRect()];
    if (box && (box.left < canvas.left || box.right > canvas.right || box.top < canvas.top || box.bottom > canvas.bottom)) {
      const [from, to] = [centre(box), centre(canvas)];
      this.pan(to.x - from.x, to.y - from.y);
    }
  }

  fit() {
    Object.assign(this.svg.viewBox.baseVal, { x: 0, y: 0, width: this.whole.width, height: this.whole.height });
    this.zoom(Math.min(1, LARGEST_FIT / this.toScreen().a));
  }

  toScreen() {
    return this.svg.getScreenCTM() ?? new DOMMatrix();
  }

  /** In pixels. @param {number} x @param {number} y */
  pan(x, y) {
    const [view, scale] = [this.svg.viewBox.baseVal, this.toScreen().a];
    view.x -= x / scale;
    view.y -= y / scale;
  }

  /** @param {number} factor @param {DOMPoint} pivot The point of the screen that stays in its place. */
  zoom(factor, pivot = centre(this.svg.getBoundingClientRect())) {
    const scale = this.toScreen().a * factor;
    if (factor > 1 ? scale > 20 : scale < 0.05) return;
    const [view, fixed] = [this.svg.viewBox.baseVal, pivot.matrixTransform(this.toScreen().inverse())];
    view.x = fixed.x + (view.x - fixed.x) / factor;
    view.y = fixed.y + (view.y - fixed.y) / factor;
    view.width /= factor;
    view.height /= factor;
  }
}

/** @param {DOMRect} box */
const centre = (box) => new DOMPoint(box.x + box.width / 2, box.y + box.height / 2);

/** @type {Picture | null} */
let picture = null;

/** @param {number} chosen */
function openDiagram(chosen) {
  const { subject, svg, excuse } = tables.diagrams[chosen];
  for (const [index, tab] of [...byId("tabs").children].entries()) {
    tab.setAttribute("aria-pressed", String(index === chosen));
  }
  byId("canvas").replaceChildren(element("p", "", excuse));
  picture = svg === null ? null : new Picture(subject, svg);
  picture?.show(position());
}

// The controls

/** Each with the id of its button, and its keys. @type {[string, string[], () => void][]} */
const COMMANDS = [
  ["back", ["ArrowLeft", "Backspace"], back],
  ["next", ["ArrowRight"], () => take(plannedMove())],
  ["reset", ["r", "R"], reset],
  ["replay", ["l", "L"], replayLeak],
  ["supervised", ["s", "S"], toggleSupervisor],
  ["zoom-in", ["+", "="], () => picture?.zoom(ZOOM_STEP)],
  ["zoom-out", ["-"], () => picture?.zoom(1 / ZOOM_STEP)],
  ["fit", ["0"], () => picture?.fit()],
];

/** @type {Record<string, [number, number] | undefined>} */
const PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

/** @param {KeyboardEvent} press */
function onKey(press) {
  if (press.ctrlKey || press.metaKey || press.altKey || press.target instanceof HTMLSelectElement) return;
  const command = COMMANDS.find(([, keys]) => keys.includes(press.key));
  const pan = press.shiftKey && PANS[press.key];
  if (pan) picture?.pan(...pan);
  else if (command) command[2]();
  else if (/^[1-9]$/.test(press.key)) take(tables.states[position().state].moves[Number(press.key) - 1]);
  else return;
  press.preventDefault();
}

function listenToCanvas() {
  const canvas = byId("canvas");
  let last = new DOMPoint();
  canvas.addEventListener("pointerdown", (press) => {
    canvas.setPointerCapture(press.pointerId);
    last = new DOMPoint(press.clientX, press.clientY);
  });
  canvas.addEventListener("pointermove", (drag) => {
    if (!drag.isPrimary || !canvas.hasPointerCapture(drag.pointerId)) return;
    picture?.pan(drag.clientX - last.x, drag.clientY - last.y);
    last = new DOMPoint(drag.clientX, drag.clientY);
  });
  canvas.addEventListener("wheel", (turn) => {
    turn.preventDefault();
    const notches = Math.max(-1, Math.min(1, turn.deltaY / 100));
    picture?.zoom(ZOOM_STEP ** -notches, new DOMPoint(turn.clientX, turn.clientY));
  });
}

function start() {
  document.title = tables.title;
  byId("title").textContent = tables.title;
  byId("problem").textContent = tables.problem;
  for (const name of document.querySelectorAll("#signs .adversary")) name.textContent = tables.adversaries[0].name;
  byId("switch").hidden = tables.supervisor === null;
  byId("starts").hidden = tables.initial.length < 2;

  const starts = /** @type {HTMLSelectElement} */ (byId("start"));
  for (const state of tables.initial) starts.add(new Option(tables.states[state].name, String(state)));
  starts.addEventListener("change", () => {
    play.start = Number(starts.value);
    reset();
  });
  for (const [index, { title }] of tables.diagrams.entries()) {
    byId("tabs").appendChild(element("button", "", title)).addEventListener("click", () => openDiagram(index));
  }
  for (const [id, , command] of COMMANDS) byId(id).addEventListener("click", command);
  document.addEventListener("keydown", onKey);
  listenToCanvas();

  render();
  openDiagram(Math.max(0, tables.diagrams.findIndex(({ svg }) => svg !== null)));
}

start();
