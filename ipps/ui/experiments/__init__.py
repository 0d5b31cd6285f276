"""The Experiments page: studies over many instances, stored or run here."""
