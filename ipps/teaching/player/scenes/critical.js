// The critical-path search: the tabu search's panels, and the disjunctive graph beside the chart.

import { aspiration } from "../panels/aspiration.js";
import { candidates } from "../panels/candidates.js";
import { graph } from "../panels/graph.js";
import { tabuList } from "../panels/tabu-list.js";

/** @import {Player} from "../player.js" */
/** @import {Scene} from "../types.js" */

/** @param {Player} player @returns {Scene} */
export const critical = (player) => ({
  middle: { candidates: candidates(player), "tabu-list": tabuList(player), aspiration: aspiration() },
  beside: { graph: graph(player) },
  views: ["machines", "parts", "loads"],
  extras: ["code", "convergence"],
  jumps: true,
});
