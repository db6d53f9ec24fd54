"""Writes a grid of 150 by 150 nodes that names no zones, so that every node is one."""

import subprocess
import sys
from pathlib import Path


def write(name, side):
    pairs = [(n, n + 1) for n in range(1, side * side + 1) if n % side]
    pairs += [(n, n + side) for n in range(1, side * side - side + 1)]
    rows = "".join(f"{a} {b} 900 1 1 ;\n{b} {a} 900 1 1 ;\n" for a, b in pairs)
    Path(name).write_text(f"<NUMBER OF LINKS> {2 * len(pairs)}\n<END OF METADATA>\n{rows}")


write("grid_net.tntp", 150)
write("small_net.tntp", 3)
# The first simulation after an install compiles its kernels, which must not count against the check.
subprocess.run([sys.executable, "-m", "happviz", "simulate", "small_net.tntp", "10", "--iterations", "1"], check=True)
