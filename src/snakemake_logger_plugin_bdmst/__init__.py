"""`snakemake --logger bdmst`, which `bdmst study` uses. Snakemake finds it by this name."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    """Shows the study's progress in place of Snakemake's output, which stays in its log file."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        # Imported late, because every start of Snakemake imports every plugin.
        from bdmst.study.running.log_handler import Narrator

        self._narrator = Narrator(self.format)

    def emit(self, record: LogRecord) -> None:
        self._narrator.hear(record)

    def close(self) -> None:
        self._narrator.finish()
        super().close()
