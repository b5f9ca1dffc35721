"""Lists of jobs, run without a window."""
