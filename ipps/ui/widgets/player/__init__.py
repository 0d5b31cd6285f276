"""The player on a page: the component, and the answers to its requests for frames."""
