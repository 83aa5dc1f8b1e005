"""The errors of a board, its feed and its mounting that explain what was measured."""
