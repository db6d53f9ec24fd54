"""Uses an installed wheel as a user would, from a folder that holds no checkout."""

import json
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import happviz
from happviz.formats.samples import samples
from happviz.ui.course import LESSONS
from happviz.ui.course_folder import copy_course

command = str(Path(sys.executable).with_name("happviz"))
assert "site-packages" in happviz.__file__

for engine in ("auto", "cbc", "highs"):
    assert json.loads(subprocess.check_output([command, "solve", "case_a", "--json", "--engine", engine]))["cost"] == 24
assert all(happviz.load(name).households for name in samples())
subprocess.check_call([command, "report", "case_b", "-o", "report.html"])
assert "Cost 40, proven optimal" in Path("report.html").read_text(encoding="utf-8")

copy_course(Path("course"))  # running the lessons reads every widget's scripts and styles
for lesson in LESSONS:
    subprocess.check_call([sys.executable, f"course/notebooks/{lesson.name}.py"])

with subprocess.Popen([command, "app", "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True) as app:
    try:
        address = app.stdout.readline().split()[-1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert "Prisms" in direct.open(address, timeout=60).read().decode()
        for lesson in LESSONS:
            assert lesson.question in direct.open(f"{address}{lesson.name}/", timeout=60).read().decode()
            assert direct.open(f"{address}pictures/{lesson.name}.png", timeout=60).status == 200
    finally:
        app.send_signal(signal.SIGINT)
print("The wheel works outside the checkout.")
