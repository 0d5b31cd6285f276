"""From bytes to text, JSON or grids, with a note of each assumption made on the way."""
