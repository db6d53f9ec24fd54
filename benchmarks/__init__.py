"""Speed and memory targets. docs/performance.md says how to run them."""
