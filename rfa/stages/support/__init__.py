"""What stages share: mostly the step from a part of the spec to plain records."""
