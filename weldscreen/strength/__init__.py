"""S-N curves and their corrections."""
