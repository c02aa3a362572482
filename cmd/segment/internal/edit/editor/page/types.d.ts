// What the server sends and takes. Its side is in views.go and actions.go.

export type Point = [x: number, y: number];
/** For each row of pixels: label, length, label, length, ... */
export type Runs = number[][];
export type Style = "tint" | "outline" | "mean";
export type Tool = "select" | "merge" | "stroke" | "brush" | "erase" | "pan";
export type Mode = "overlay" | "cutout" | "eigenvectors";

export interface Session {
  pictures: string[];
  tints: string[];
  tintOpacity: number;
  extras: { name: string; chosen: boolean }[];
  mostSegments: number;
  modelBytes: number;
}

export interface Segment {
  label: number;
  name?: string;
  locked?: boolean;
  hidden?: boolean;
}

export interface Overlay {
  style: Style;
  alpha?: number;
}

export interface Edits {
  picture: { name: string; width: number; height: number };
  overlay: Overlay;
  k: number;
  objects: boolean;
  mode?: string;
  segments: Segment[];
  mask: Runs;
  painted: Runs;
}

export interface View {
  revision: number;
  edits: Edits;
  editsPath: string;
  /** How to draw many or small things: the label left bare, their width in pixels, and the tints that stand in for their own. */
  look: { ground: number; width?: number; recolored: Record<number, string> };
  /** The further outputs that are there. */
  extras: string[];
  /** The report is empty until two classes have strokes. */
  classes?: { legend: Segment[]; strokes?: Runs; report: string };
  /** What its segments are; empty if the method has no choice. */
  mode: string;
  undo: string;
  redo: string;
  unsaved: boolean;
  stored: boolean;
  notes?: string[];
  warning?: string;
  created?: number;
  uncreated?: boolean;
  written?: string[];
}

export interface Folder {
  states: string[];
  names: string[];
}

export interface ModelStatus {
  ready: boolean;
  absent: boolean;
  /** The number of the picture that classifying all has reached. */
  classifying?: number;
  message: string;
  done: number;
  total: number;
}

export interface Eigenvector {
  caption: string;
  png: string;
  box: [x: number, y: number, width: number, height: number];
}

export type Action =
  | { type: "undo" | "redo" | "reset" | "class" }
  | { type: "cut"; k: number; objects: boolean; mode?: string; gesture: number }
  | { type: "stroke" | "brush" | "erase"; points: Point[]; radius: number; target: number; implied: boolean }
  | { type: "delete"; labels: number[] }
  | { type: "merge" | "name"; labels: number[]; name: string }
  | { type: "lock" | "hide"; labels: number[]; on: boolean };

/** A line that the user is drawing, or that the server has yet to answer. */
export interface Ink {
  points: Point[];
  radius: number;
  color: string;
}
