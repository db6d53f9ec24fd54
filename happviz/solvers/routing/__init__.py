"""A household's day as a routing problem: a quick plan by local search, and a bound from CP-SAT."""
