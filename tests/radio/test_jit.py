import os
import shutil
import subprocess
import sys
from pathlib import Path

import checker
from checker.radio.jit import imported_by


def test_a_kernel_depends_on_all_that_its_module_imports():
    found = imported_by("checker.radio.earth.coasts")
    assert {"checker.radio.earth.geodesy", "checker.radio.propagation.p452.zones"} <= found
    assert not any(name.startswith("checker.engine") for name in found)


def test_a_change_in_a_called_kernel_reaches_its_cached_caller(tmp_path):
    radio = tmp_path / "checker" / "radio"
    radio.mkdir(parents=True)
    shutil.copy(Path(checker.__file__).parent / "radio" / "jit.py", radio)
    for folder in (radio, radio.parent):
        (folder / "__init__.py").touch()
    header = "from checker.radio.jit import kernel\n"
    (radio / "outer.py").write_text(f"{header}from checker.radio.inner import g\n@kernel\ndef f():\n    return g()\n")
    for value in ("1", "22"):
        (radio / "inner.py").write_text(f"{header}@kernel\ndef g():\n    return {value}\n")
        words = [sys.executable, "-c", "from checker.radio.outer import f; print(f())"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        assert subprocess.check_output(words, cwd=tmp_path, env=environment, text=True).strip() == value
    assert list((tmp_path / "cache").rglob("outer.f*.nbi"))
