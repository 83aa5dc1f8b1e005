"""Any exception as diagnostics, so that nobody meets a traceback."""

import os
import sys
from pathlib import Path

from rfa.base.codes.running import CANNOT_WRITE, INTERNAL_ERROR, OUT_OF_MEMORY
from rfa.base.diagnostics import Diagnostic, RfaError


def diagnostics_of(error: Exception) -> tuple[Diagnostic, ...]:
    if isinstance(error, RfaError):
        return error.diagnostics
    import traceback

    if os.environ.get("RFA_DEBUG"):
        traceback.print_exception(error, file=sys.stderr)
    if isinstance(error, MemoryError):
        return (OUT_OF_MEMORY("out of memory", "use fewer --jobs, cells or frequencies"),)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return (CANNOT_WRITE(f"{place}{error.strerror}", "check the path, its permissions and the free space"),)
    frames = traceback.extract_tb(error.__traceback__)
    place = f" in {Path(frames[-1].filename).name}, line {frames[-1].lineno}" if frames else ""
    hint = "this is a fault in rfa, not in your input: please report it, with what RFA_DEBUG=1 prints"
    return (INTERNAL_ERROR(f"unexpected {type(error).__name__}{place}: {error}", hint),)
