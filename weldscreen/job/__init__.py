"""The job file: its keys and its checks."""
