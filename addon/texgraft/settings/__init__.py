"""The settings, as stored in a .blend and as operator keywords."""
