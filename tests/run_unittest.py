"""run_unittest.py MODULE: runs one module of Python tests from the working directory, for CTest.

It exits with 77 if a test was skipped. If FGSIM_ALLOWED_SKIPS is set, a skip whose reason does not match that regular
expression is a failure, so that a missing package cannot turn tests off unnoticed in CI.
"""

import os
import re
import sys
import unittest
from pathlib import Path

SKIPPED = 77

sys.path[:0] = [os.getcwd(), str(Path(__file__).with_name("cli"))]
result = unittest.main(module=sys.argv[1], argv=sys.argv[:1], exit=False).result
allowed = os.environ.get("FGSIM_ALLOWED_SKIPS", ".*")
unexpected = [reason for _, reason in result.skipped if not re.fullmatch(allowed, reason)]
for test, reason in result.skipped:
    print(f"{'unexpected skip' if reason in unexpected else 'skipped'}: {test}: {reason}")
if unexpected or not result.wasSuccessful() or not (result.testsRun or result.skipped):
    sys.exit(1)
sys.exit(SKIPPED if result.skipped else 0)
