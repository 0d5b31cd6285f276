// A scene is the panels of one kind of run. Its frames come from the frame source that names it.

import { critical } from "./critical.js";
import { dispatching } from "./dispatching.js";
import { tabu } from "./tabu.js";

/** @import {Player} from "../player.js" */
/** @import {Scene} from "../types.js" */

/** @type {Record<string, (player: Player) => Scene>} */
export const SCENES = { tabu, dispatching, critical };
