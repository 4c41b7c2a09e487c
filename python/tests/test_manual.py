import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/modelling-tools.md").read_text()
EXAMPLES = re.findall(r"```(python|sh)\n(.*?)```\s*```text\n(.*?)```", PAGE, re.DOTALL)
# Some versions of highspy print this before a model can be silenced.
BANNER = re.compile(r"^(Running HiGHS|Includes third-party|Using BLAS).*\n", re.MULTILINE)


def test_every_example_has_its_output():
    assert len(EXAMPLES) * 4 == PAGE.count("```") > 0


@pytest.mark.parametrize(("language", "script", "output"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_an_example_prints_what_the_manual_says(language, script, output):
    program = sys.executable if language == "python" else "sh"
    run = subprocess.run([program, "-c", script], capture_output=True, text=True, check=False)
    assert BANNER.sub("", run.stdout) == output, run.stderr
