"""The exact engine for the paper's rules: travel tables, labels, search and combination."""
