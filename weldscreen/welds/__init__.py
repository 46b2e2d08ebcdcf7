"""Tagging and finding welds: toe and root locations with their axes."""
