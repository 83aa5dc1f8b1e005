"""From the stages' artifacts to the sections of the report, a file a topic."""
