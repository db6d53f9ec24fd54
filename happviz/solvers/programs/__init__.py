"""The 0-1 programs, and CBC and HiGHS to solve them."""
