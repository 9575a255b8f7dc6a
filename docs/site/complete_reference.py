"""A Sphinx extension that fails the build if the reference leaves out an exported name."""

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

import bdmst
import bdmst.encoding


def warn_of_missing_names(app: Sphinx, env: BuildEnvironment) -> None:
    """Warn of each name in an `__all__` that no page describes."""
    for module in bdmst, bdmst.encoding:
        for name in module.__all__:
            if f"{module.__name__}.{name}" not in env.domains.python_domain.objects:
                logging.getLogger(__name__).warning(
                    "%s.%s is missing from docs/reference/", module.__name__, name
                )


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("env-check-consistency", warn_of_missing_names)
