"""The plugin behind `snakemake --logger bdmst`, which `bdmst study` uses.

Snakemake finds a logger plugin by the name of its package, so this cannot lie inside `bdmst`. It
only passes the log on to `bdmst.study.launching.log_handler`.
"""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    """Shows the study's progress in place of Snakemake's output, which stays in its log file."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        # Imported late, because every start of Snakemake imports every plugin.
        from bdmst.study.launching.log_handler import StudyLogHandler

        self._handler = StudyLogHandler(self.format)

    def emit(self, entry: LogRecord) -> None:
        """Pass an entry of Snakemake's log to the study's handler."""
        self._handler.emit(entry)

    def close(self) -> None:
        """Have the study's handler print how the study ended."""
        self._handler.close()
        super().close()
