"""The operators: buttons in a window, and functions in a script."""
