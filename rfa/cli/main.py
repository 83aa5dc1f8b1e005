"""The `rfa` command's entry. It imports nothing until it can catch Ctrl-C, so that start-up shows no traceback."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser
    from collections.abc import Sequence

_INTERRUPTED = 130  # what a shell reports for Ctrl-C


def main(arguments: "Sequence[str] | None" = None) -> int:
    """Run a command, by default that of this process, and return its exit status."""
    try:
        try:
            from rfa.base.interpreter import collect_garbage_rarely
            from rfa.cli.dispatch import dispatch

            if arguments is None:
                collect_garbage_rarely()
            return dispatch(arguments)
        finally:
            if arguments is None:
                _end_at_once_on_interrupt()
    except KeyboardInterrupt:
        from rfa.base.codes.running import INTERRUPTED
        from rfa.cli.printing import print_diagnostics

        print_diagnostics([INTERRUPTED("interrupted", "run it again to go on from the stages that were finished")])
        return _INTERRUPTED


def command_parsers() -> "dict[str, ArgumentParser]":
    from rfa.cli.dispatch import parsers

    return parsers()[1]


def _end_at_once_on_interrupt() -> None:
    """The job is over, and Python would print a traceback for a Ctrl-C while it shuts down."""
    import signal
    import threading

    is_main_thread = threading.current_thread() is threading.main_thread()
    if is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
