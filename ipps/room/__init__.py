"""A live room: a class follows the lecturer, votes and competes from its phones."""
