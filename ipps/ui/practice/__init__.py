"""The Try it yourself page."""
