"""UV layouts, made from arrays alone so that the scene stays untouched. Nothing here imports bpy."""
