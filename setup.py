"""Compile the Cython modules and package the workflow."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# No -march=native: one wheel must run on every node of a mixed cluster.
# No fused multiply-add: a seed must give the same tree on every processor.
COMPILER_FLAGS = [
    "-O3",
    "-g0",
    "-fno-wrapv",
    "-Wno-unused-function",
    "-fno-math-errno",
    "-ffp-contract=off",
]

# One copy of Cython's memoryview code for all modules halves the build time.
SHARED_RUNTIME = "bdmst._cython_runtime"

HEADERS = sorted(map(str, Path("src").rglob("*.h")))

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "initializedcheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extension(source: Path) -> Extension:
    """Describe the module that one .pyx file compiles to."""
    name = ".".join(source.relative_to("src").with_suffix("").parts)
    return Extension(
        name,
        [str(source)],
        include_dirs=["src"],
        depends=HEADERS,
        extra_compile_args=COMPILER_FLAGS,
    )


class BuildWithWorkflow(build_py):
    """The repository keeps one copy of the workflow, at its top; built packages get it too."""

    def run(self) -> None:
        """Build as usual, and copy the workflow in unless the install is editable."""
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "bdmst", "_workflow")
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree("workflow", target / "workflow")
            for name in ("Snakefile", "config.yaml"):
                shutil.copy(name, target)


setup(
    cmdclass={"build_py": BuildWithWorkflow},
    ext_modules=cythonize(
        [Extension(SHARED_RUNTIME, []), *map(extension, sorted(Path("src").rglob("*.pyx")))],
        shared_utility_qualified_name=SHARED_RUNTIME,
        build_dir="build/cython",
        include_path=["src"],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
