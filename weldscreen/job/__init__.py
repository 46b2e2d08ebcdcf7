"""The job file: its keys and checks, and the settings that it is resolved into."""
