"""A room over the network: its routes, its two kinds of connection, and what each is shown."""
