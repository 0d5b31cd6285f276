"""The JSON documents that ipps itself writes."""
