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

/** @typedef {{ state: number, control: number, beliefs: number[] }} Position A row of each table. */

const play = {
  supervised: tables.supervisor !== null,
  start: tables.initial[0],
  /** @type {Move[]} */
  run: [],
  /** @type {Leak | null} The leak that is being replayed, of which `run` is the beginning. */
  leak: null,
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
  if (event === null) return { ...from, state };
  const rows = supervisor()?.states;
  const control = rows ? rows[from.control].moves[event] : 0;
  if (control === undefined) return null;
  // An event that an adversary misses has no entry, and leaves it where it was.
  const beliefs = from.beliefs.map((row, adversary) => mode().beliefs[adversary][row].moves[event] ?? row);
  return { state, control, beliefs };
}

/** The start, and the position after each move of the run, as far as it is allowed. */
function positions() {
  /** @type {Position[]} */
  const found = [{ state: play.start, control: 0, beliefs: tables.adversaries.map(() => 0) }];
  for (const move of play.run) {
    const next = after(found[found.length - 1], move);
    if (!next) break;
    found.push(next);
  }
  return found;
}

const position = () => /** @type {Position} */ (positions().pop());
/** @param {Position} at */
const beliefsAt = (at) => at.beliefs.map((row, adversary) => mode().beliefs[adversary][row]);
const plannedMove = () => play.leak?.moves.at(play.run.length);
/** @param {Move} move */
const isPlanned = (move) => String(move) === String(plannedMove());

/** @param {Move | undefined} move */
function take(move) {
  if (!move || !after(position(), move)) return;
  if (!isPlanned(move)) play.leak = null;
  play.run.push(move);
  render();
}

function back() {
  play.run.pop();
  render();
}

function reset() {
  play.run = [];
  play.leak = null;
  render();
}

/** Replays the leak that the supervisor lets through, or else the one that there is without it. */
function replay() {
  const leak = mode().leak ?? tables.uncontrolled.leak;
  if (!leak) return;
  play.supervised &&= leak === mode().leak;
  Object.assign(play, { leak, start: leak.start, run: [] });
  render();
}

/** Keeps as much of the run as the supervisor allows. */
function toggleSupervisor() {
  play.supervised = !play.supervised && tables.supervisor !== null;
  play.run.length = positions().length - 1;
  render();
}

// The panel

/** @param {number | null} event */
const eventName = (event) => (event === null ? "ε" : tables.events[event].name);
/** @param {(number | null)[]} events */
const sequence = (events) => events.map(eventName).join(" ") || "nothing yet";

/** @param {number[]} members @param {(member: number) => string} name @param {string} separator */
function listed(members, name, separator) {
  const rest = members.length > MOST_LISTED ? ` and ${members.length - MOST_LISTED} more` : "";
  return members.slice(0, MOST_LISTED).map(name).join(separator) + rest;
}

/** @param {[term: string, className: string, text: string][]} facts */
const definitions = (facts) =>
  facts.flatMap(([term, className, text]) => [element("dt", "", term), element("dd", className, text)]);

/** @param {Position} at */
function status(at) {
  const planned = plannedMove();
  const knowing = tables.adversaries.filter((_, adversary) => beliefsAt(at)[adversary].reveals);
  if (knowing.length > 0) {
    const names = knowing.map((adversary) => adversary.name).join(" and ");
    return play.leak && !planned ? `The secret is out. ${play.leak.text}` : `The secret is out: it is known to ${names}.`;
  }
  if (play.leak && planned) {
    const step = `${play.run.length + 1} of ${play.leak.moves.length}`;
    return after(at, planned)
      ? `A shortest leak: step ${step} is ${eventName(planned[0])}.`
      : `The supervisor stops this leak: it disables step ${step}, ${eventName(planned[0])}.`;
  }
  if (mode().leak) return "The secret is safe for now, but it can get out.";
  if (mode().fault) return `No secret gets out, but the supervisor ${mode().fault}.`;
  return supervisor() ? "Under the supervisor, no secret can get out." : "No secret can get out.";
}

/** @param {Position} at @param {number} event */
function whyDisabled(at, event) {
  const reason = tables.supervisor?.states[at.control].reasons[event];
  if (!reason) return `Disabled. ${tables.supervisor?.excuse}`;
  const isOwnRun = String(reason.after) === String(play.run.flatMap((move) => move[0] ?? []));
  const example = reason.after.length > 0 ? `after ${sequence(reason.after)}` : "at the start";
  return `Disabled${isOwnRun ? "" : `, as it is ${example}`}. ${reason.text}`;
}

/** What a move changes, and what is special about its event. @param {Position} at @param {Move} move */
function describe(at, [event, target]) {
  const [from, to] = [tables.states[at.state], tables.states[target]];
  const changes = tables.components.flatMap(({ name, states }, index) =>
    from.parts[index] === to.parts[index] ? [] : `${tables.components.length > 1 ? name : ""} → ${states[to.parts[index]]}`,
  );
  const missers = tables.adversaries.filter((_, adversary) => !sees(adversary, event)).map(({ name }) => name);
  const hidden = missers.length === tables.adversaries.length ? "hidden" : `hidden from ${missers.join(", ")}`;
  const isForced = event === null || !tables.events[event].controllable;
  const notes = [changes.join(", ") || "no change", missers.length > 0 && hidden, isForced && "uncontrollable"];
  return notes.filter(Boolean).join(" · ");
}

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

  const kind = `${state.secret ? ", which is secret" : ""}${state.forbidden ? ", which is forbidden" : ""}`;
  const control = supervisor()?.states[at.control];
  byId("facts").replaceChildren(
    ...definitions([
      ["state", "state", state.name + kind],
      ["events", "run", sequence(play.run.map(([event]) => event))],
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
      ["estimate", "estimate", `{${listed(belief.estimate, (state) => tables.states[state].name, ", ")}}`],
    ]);
    const title = element("h2", "", `What ${tables.adversaries[adversary].name} knows`);
    return element("section", "", title, element("dl", "", ...facts));
  };
  byId("adversaries").replaceChildren(...beliefsAt(at).map(section));
}

function render() {
  const at = position();
  const planned = plannedMove();
  byId("status").textContent = status(at);
  byId("status").classList.toggle("out", beliefsAt(at).some(({ reveals }) => reveals));
  byId("back").toggleAttribute("disabled", play.run.length === 0);
  byId("replay").toggleAttribute("disabled", !mode().leak && !tables.uncontrolled.leak);
  byId("next").toggleAttribute("disabled", !planned || !after(at, planned));
  byId("next").hidden = !play.leak;
  /** @type {HTMLInputElement} */ (byId("supervised")).checked = play.supervised;
  /** @type {HTMLSelectElement} */ (byId("start")).value = String(play.start);
  renderMoves(at);
  renderWhereabouts(at);
  renderAdversaries(at);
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
  ["replay", ["l", "L"], replay],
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
