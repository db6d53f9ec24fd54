"""Property tests of the solvers, on small seeded days that lean on the corners of the rules.

    python -m tests.solvers.corners --days 20000 --jobs 2

| File | Job |
|---|---|
| shapes.py | Plain days of a few kinds |
| days.py | The day of a seed: a shape, and some corners of the rules. A new scenario key goes here |
| reference.py | The optimum, from the 0-1 program |
| claims.py | What each method claims when it runs alone, and whether that is true |
| laws.py | What must hold between two solves, with no reference |
| examine.py | All of that for one day, and the shrinking of a day that fails |
| command.py | The command above |
"""
