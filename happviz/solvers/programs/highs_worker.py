"""Runs HiGHS on an MPS file, in a process of its own so that a time limit or Ctrl-C can always end it."""

import json
import math
import sys
from pathlib import Path

import highspy


def main(model: str, answer: str, slack: str, seconds: str) -> None:
    """Write [names of the chosen variables, bound, whether the search ended] to the file `answer`."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")  # on these flow models it takes many times longer than the search
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", float(slack))
    highs.setOptionValue("time_limit", float(seconds))
    highs.readModel(model)
    highs.run()
    info = highs.getInfo()
    finished = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    has_plan = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal or info.primal_solution_status == int(
        highspy.SolutionStatus.kSolutionStatusFeasible
    )
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=False)
    chosen = [name for name, value in values if value > 0.5] if has_plan else None
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
    scratch = Path(answer).with_suffix(".part")
    scratch.write_text(json.dumps([chosen, bound, finished]))
    scratch.replace(answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
