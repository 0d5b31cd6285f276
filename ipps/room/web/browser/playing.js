// What the room takes from the lecturer's player, and the one thing that it does to it.

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Move, Place} from "./types.js" */

/** @type {Place | null} */
let lastPlace = null;
let lastPoll = "";

/** While a move is still a question on the projector, this is the place before it. @param {Player | undefined} player */
export function placeOf(player) {
  if (!player?.viewState) return null;
  const { viewState, navigation, cache, run = "" } = player;
  if (cache.frame(navigation.track, viewState.index) === viewState.frame) {
    const isOpen = viewState.solution !== viewState.frame;
    lastPlace = [run, navigation.track, viewState.index - Number(isOpen), isOpen];
  }
  return lastPlace;
}

/** Make a revealed move. The room has predicted it, so the player does not ask again. @param {Player | undefined} player @param {Move} move */
export function showMove(player, { poll, from, to }) {
  if (!player || poll === lastPoll || placeOf(player)?.slice(0, 3).join() !== from.slice(0, 3).join()) return;
  [lastPoll, player.modes.predict] = [poll, false];
  player.navigation.go(from[1], to);
  player.update();
}
