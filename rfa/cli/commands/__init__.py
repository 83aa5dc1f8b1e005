"""A file a command, each with `HELP`, `add_arguments(parser)` and `run(args)`, which returns the exit status."""
