"""What surrounds every page: the shell, the sidebar and sharing."""
