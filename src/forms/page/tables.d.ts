// The data of a page, as tables.rs and the files beside it write and describe it. States, events and rows go by their positions.

interface Tables {
  title: string;
  problem: string;
  events: { name: string; controllable: boolean }[];
  components: { name: string; states: string[] }[];
  states: { name: string; parts: number[]; forbidden: boolean; moves: Move[] }[];
  initial: number[];
  adversaries: Adversary[];
  specifications: { name: string; monitor: Monitor }[];
  uncontrolled: Mode;
  supervisor: { states: ControlState[]; blind: number[]; excuse: string; remark: string | null; mode: Mode } | null;
  diagrams: Diagram[];
}

/** An event, or null for ε, and the state that it leads to. */
type Move = [event: number | null, target: number];

type Sparse<T> = Record<number, T | undefined>;

interface Run {
  start: number;
  moves: Move[];
}

interface Adversary {
  name: string;
  hidden: number[];
  masks: Sparse<string>;
  secrets: Secrecy[];
}

interface Secrecy {
  monitor: Monitor;
  text: string;
  lasts: number | null;
}

interface Monitor {
  starts: Sparse<number>;
  rows: { moves: Sparse<number>; flagged: number[] | null }[];
}

interface Mode {
  knowledge: Knowledge[];
  verdicts: Verdict[];
  leak: number | null;
  blocking: { specifications: number[]; places: number[][] };
}

interface Verdict {
  is_about_opacity: boolean;
  headline: string;
  details: string;
  run: Run | null;
}

interface Knowledge {
  beliefs: Belief[];
  hindsights: Hindsight[];
  insights: string[];
  leaks: boolean;
}

interface Belief {
  estimate: number[];
  parts: number[][];
  reveals: boolean;
  insights: number[];
  exposed: Sparse<number[]>;
  moves: Sparse<number>;
}

interface Hindsight {
  insight: string;
  horizon: number | null;
  starts: (number | null)[];
  rows: { reveals: boolean; moves: Sparse<number> }[];
}

interface ControlState {
  name: string;
  nodes: number[];
  moves: Sparse<number>;
  reasons: Sparse<{ text: string; example: [run: Run, text: string] | null }>;
}

interface Diagram {
  title: string;
  /** A number is that of a component. */
  subject: "plant" | "supervisor" | number;
  svg: string | null;
  excuse: string;
}
