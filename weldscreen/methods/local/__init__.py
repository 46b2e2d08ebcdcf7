"""Local approaches, for the few worst places."""
