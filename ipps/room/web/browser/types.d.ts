// What Python sends (see ../phone.py and ../controls.py). A part comes only when it has changed.
// Texts are HTML that Python escaped, except for `notice`, `name` and `refused`.

import type { Frame, Shop } from "../../../teaching/player/types.js";

export interface Parts {
  heard?: number; // the number of the last message that has taken effect
  refused?: string;
  retry?: boolean;
  ended?: boolean;
  notice?: string;
  seconds?: number | null; // left in a contest
}

export interface PhoneParts extends Parts {
  code?: string;
  who?: string;
  name?: string | null; // null unless the lecturer asks for one
  above?: string;
  below?: string;
  ballot?: string | null;
  vote?: number | null;
  shop?: Shop;
  frame?: Frame | null; // in a contest it has only the picture
}

/** The last move that the player has shown. */
export type Place = [run: string, track: string, index: number, isOpen: boolean];

export interface Copy {
  code: string;
  record: string;
  results: string;
  files: Record<string, string>;
}

export interface Move {
  poll: string;
  from: Place;
  to: number;
}

export interface LecturerParts extends Parts {
  turn?: number;
  panel?: string;
  chosen?: string; // the address, if the lecturer chose it
  address?: string;
  counts?: string;
  actions?: string;
  menu?: string;
  board?: string;
  copy?: Copy;
  move?: Move | null;
}
