"""Compile every Cython module under src/. BDMST_CHECKED=1 builds with bounds checks."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("BDMST_CHECKED") == "1"

# No -march=native: one wheel must run on every node of a mixed cluster.
# No fused multiply-add: a seed must give the same tree on every processor.
COMPILER_FLAGS = ["-O3", "-g0", "-fno-wrapv", "-Wno-unused-function", "-fno-math-errno", "-ffp-contract=off"]

# One copy of Cython's memoryview code for all modules halves the build time.
SHARED_RUNTIME = "bdmst._cython_runtime"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extension(source: Path) -> Extension:
    name = ".".join(source.relative_to("src").with_suffix("").parts)
    return Extension(name, [str(source)], extra_compile_args=COMPILER_FLAGS)


setup(
    ext_modules=cythonize(
        [Extension(SHARED_RUNTIME, []), *map(extension, sorted(Path("src").rglob("*.pyx")))],
        shared_utility_qualified_name=SHARED_RUNTIME,
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=["src"],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
