"""The endless material: node groups, of Blender's own nodes alone, that draw an atlas of tiles without a repeat."""
