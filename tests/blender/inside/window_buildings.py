"""Several objects in a real window: their preview, and the button that matches a later one to them."""

import bpy
import screen
from kit import addon, colours, likeness, select, sheet
from screen import over, until


def test_the_preview_covers_the_selection_and_a_later_object_matches_it():
    live = addon("work.live")
    with over():
        left, right, later = sheet(), sheet(location=(2, 0, 0)), sheet(location=(4, 0, 0))
        select(right, left)
        bpy.ops.texgraft.use_bundled(path="object.texgraft.mesh.sample", name="spots")
    right.texgraft.mesh.sample_size = 3
    yield from screen.open_tab()
    bpy.context.window_manager.texgraft_preview = True
    yield from until(lambda: live.state.view and not live.surface.task)
    previewed = {skin.targets[0].ob: skin.tiles[1001]["color"] for skin in live.state.view.skins}
    yield from screen.click((yield from screen.find_button("texture_mesh", start=270)))
    yield from until(lambda: left.active_material)
    assert all(likeness(colours(ob), previewed[ob]) > 0.99 for ob in (left, right))
    select(later)
    yield from screen.redraw()
    yield from screen.click((yield from screen.find_button("match_object", start=60)))
    yield from until(lambda: later.texgraft.mesh.sample.image)
    assert later.texgraft.mesh.sample_size == 3
