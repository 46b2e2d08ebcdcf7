"""Helpers that know nothing of welds: files, tables, compiled kernels, progress."""
