// What the room takes from the lecturer's player, and the one thing that it does to it.

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Move, Place} from "./types.js" */

/** @type {Place | null} */
let lastPlace = null;
let lastPoll = "";

/** While a move is still a question on the projector, this is the place before it. @param {Player | undefined} player */
export function placeOf(player) {
  if (!player?.viewState) return null;
  const { viewState, navigation, cache, modes, run = "" } = player;
  if (cache.frame(navigation.track, viewState.index) === viewState.frame) {
    lastPlace = [run, navigation.track, viewState.index - Number(viewState.solution !== viewState.frame), modes.predict];
  }
  return lastPlace;
}

/** Make a revealed move. Predict the move takes the room's favourite as its answer. @param {Player | undefined} player @param {Move} move */
export function showMove(player, { poll, from, pick, right }) {
  const [, track, index] = from;
  if (!player || poll === lastPoll || placeOf(player)?.slice(0, 3).join() !== from.slice(0, 3).join()) return;
  lastPoll = poll;
  if (player.modes.predict) player.modes.answer(`${track} ${index + 1}`, pick, right);
  player.navigation.go(track, index + 1);
  player.update();
}
