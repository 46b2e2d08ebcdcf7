"""Results as tables, fields and text."""
