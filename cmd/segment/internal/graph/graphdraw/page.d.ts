/** What page.html defines before page.js runs: the pageData of page.go. */
declare const graph: {
  points: number[];
  names: string[];
  inks: string[];
  parts: number[] | null;
  strokes: { ink: string; width: number; ends: number[] }[];
  radius: number;
  opacity: number;
  labels: boolean;
};
