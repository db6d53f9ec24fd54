"""Questions about a scenario: how plans differ, where they change, and why none exists."""
