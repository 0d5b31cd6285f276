"""A run as data for the player. `player/types.d.ts` describes every piece of it."""
