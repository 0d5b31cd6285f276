// The paper's loops: candidates, the tabu list and the aspiration level.

import { aspiration } from "../panels/aspiration.js";
import { candidates } from "../panels/candidates.js";
import { tabuList } from "../panels/tabu-list.js";

/** @import {Player} from "../player.js" */
/** @import {Scene} from "../types.js" */

/** @param {Player} player @returns {Scene} */
export const tabu = (player) => ({
  middle: { candidates: candidates(player), "tabu-list": tabuList(player), aspiration: aspiration() },
  views: ["machines", "parts", "plans", "loads", "decoder"],
  extras: ["rows", "code", "convergence"],
  jumps: true,
});
