"""Installs and enables the zip as a user does, and saves the preferences."""

import os

import bpy

package, archive = os.environ["TEXGRAFT_PACKAGE"], os.environ["TEXGRAFT_ARCHIVE"]
if package.startswith("bl_ext"):
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
else:
    bpy.ops.preferences.addon_install(filepath=archive)
    bpy.ops.preferences.addon_enable(module=package)
# Material Preview takes long to start without a graphics card.
bpy.context.preferences.addons[package].preferences.show_result = False
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.show_tooltips = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.system.viewport_aa = "OFF"
bpy.context.preferences.system.use_region_overlap = False
bpy.ops.wm.save_userpref()
