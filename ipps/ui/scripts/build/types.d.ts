/** What sheets.py sends, and what tables.py takes. */
export interface Edit {
  action: string;
  table?: string;
  row?: number;
  column?: number;
  text?: string;
}
export interface Action {
  label: string;
  edit: Edit;
}
export interface Column {
  key: string;
  label: string;
  help?: string;
  empty?: string;
  machine?: number;
  options?: string[];
}
export interface Heading {
  depth: number;
  word: string;
  choice: string;
  way: string;
}
export interface Row {
  cells: string[];
  colour?: string;
  defaults?: Record<string, string>;
  depth?: number;
  headings?: Heading[];
  menu?: Action[];
}
export interface Table {
  name: string;
  title: string;
  hint: string;
  buttons: Action[];
  picker?: { options: string[]; picked: number };
  offer?: (Action & { text: string }) | null;
  columns: Column[];
  rows: Row[];
  /** No row can be added. */
  closed?: boolean;
  first: number;
  page: number;
  total: number;
  problems: { text: string; cells: [number, number][] }[];
  remarks?: string[];
}
export interface Data {
  tables: Table[];
  confirmed: Record<string, number>;
  notes: string[];
  newRow: number | null;
  visit: string;
}
/** An input, with the edit that a change of it makes and the text that it had. */
export type Field = HTMLInputElement & {
  place?: { action: string; table: string; row: number; column: number };
  saved?: string;
};
