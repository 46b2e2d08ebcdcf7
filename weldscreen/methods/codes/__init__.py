"""The design codes' checks."""
