"""The engines for the paper's rules: the dp engine, Appendix A and Lagrangian sharing."""
