"""Writes two scenarios, each with one very deep key."""

from pathlib import Path

for name, parts in (("deep", 2_000), ("deeper", 20_000)):
    Path(f"{name}.toml").write_text(f"horizon = 60\nname{'.a' * parts} = 1\n")
