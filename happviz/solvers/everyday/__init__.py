"""The exact engine for everyday rules: a best-first search over the events of a household's day."""
