"""The self-contained HTML export."""
