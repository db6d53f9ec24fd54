"""The regional queue simulation (section 4.4)."""
