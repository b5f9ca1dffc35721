"""Image files by their names and bytes. Nothing here imports bpy."""
