"""The tables beside the operations: machines, parts, set-ups, travel, calendars and resources."""
