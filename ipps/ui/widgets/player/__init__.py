"""The player on a page: the component, and the desk that serves its frames."""
