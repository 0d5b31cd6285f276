"""The Compare page: methods side by side on the current instance."""
