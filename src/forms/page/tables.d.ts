// The data of a page, as tables.rs writes it. States, events and rows go by their positions.

interface Tables {
  title: string;
  problem: string;
  events: { name: string; controllable: boolean }[];
  components: { name: string; states: string[] }[];
  states: { name: string; parts: number[]; secret: boolean; forbidden: boolean; moves: Move[] }[];
  initial: number[];
  adversaries: { name: string; hidden: number[]; masks: Record<number, string> }[];
  uncontrolled: Mode;
  supervisor: { states: ControlState[]; excuse: string; mode: Mode } | null;
  diagrams: Diagram[];
}

/** An event, or null for ε, and the state that it leads to. */
type Move = [event: number | null, target: number];

type ByEvent<T> = Record<number, T | undefined>;

interface Mode {
  beliefs: Belief[][];
  leak: Leak | null;
  fault: string | null;
}

interface Belief {
  estimate: number[];
  parts: number[][];
  reveals: boolean;
  moves: ByEvent<number>;
}

interface Leak {
  start: number;
  moves: Move[];
  text: string;
}

interface ControlState {
  name: string;
  nodes: number[];
  moves: ByEvent<number>;
  reasons: ByEvent<{ text: string; after: number[] }>;
}

interface Diagram {
  title: string;
  /** A number is that of a component. */
  subject: "plant" | "supervisor" | number;
  svg: string | null;
  excuse: string;
}
