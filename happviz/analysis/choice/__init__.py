"""Benefits as choices: how likely each pattern is, and what observed days say about benefits."""
