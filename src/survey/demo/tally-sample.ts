import type { SampleFiles } from './sample-parts.js';

/** A Python package in five tiers that sums up the counter's readings. */
export const TALLY: SampleFiles = {
  'pyproject.toml': `[project]
name = "tally"
version = "0.1.0"

[project.scripts]
tally = "tally.a4_sy_orchestration.cli:main"

[tool.pytest.ini_options]
pythonpath = ["src"]
`,

  'src/tally/__init__.py': '"""Sums up readings of the counter."""\n',
  'src/tally/a0_qk_constants/__init__.py': '',
  'src/tally/a1_at_functions/__init__.py': '',
  'src/tally/a2_mo_composites/__init__.py': '',
  'src/tally/a3_og_features/__init__.py': '',
  'src/tally/a4_sy_orchestration/__init__.py': '',

  'src/tally/a0_qk_constants/precision.py': 'DECIMALS = 2\n',

  'src/tally/a1_at_functions/mean.py': `from ..a0_qk_constants.precision import DECIMALS


def mean(values):
    return round(sum(values) / len(values), DECIMALS) if values else 0
`,

  'src/tally/a2_mo_composites/readings.py': `class Readings:
    def __init__(self):
        self.values = []

    def record(self, value):
        self.values.append(value)
`,

  'src/tally/a3_og_features/summary.py': `from ..a1_at_functions.mean import mean
from ..a2_mo_composites.readings import Readings


def summarize(words):
    readings = Readings()
    for word in words:
        readings.record(int(word))
    return {"readings": len(readings.values), "mean": mean(readings.values)}
`,

  'src/tally/a4_sy_orchestration/cli.py': `import sys

from ..a3_og_features.summary import summarize


def main():
    print(summarize(sys.argv[1:]))


if __name__ == "__main__":
    main()
`,

  'test/test_tally.py': `from tally.a1_at_functions.mean import mean
from tally.a3_og_features.summary import summarize


def test_mean_of_nothing_is_zero():
    assert mean([]) == 0


def test_summary_rounds_the_mean():
    assert summarize(["1", "1", "2"]) == {"readings": 3, "mean": 1.33}
`,
};
