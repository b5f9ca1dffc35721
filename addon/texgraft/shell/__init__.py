"""The `texgraft` command. Nothing here imports bpy."""
