"""The endless material in a real window: its panels, and EEVEE."""

import bpy
import screen
from kit import add, addon, likeness
from rendering import endless_node, show, view
from screen import over, until


def test_a_large_surface_is_offered_an_endless_material():
    with over():
        ob = add("plane", size=400)
        bpy.ops.texgraft.use_bundled(path="object.texgraft.mesh.sample", name="spots")
    ob.texgraft.mesh.sample_size, ob.texgraft.endless.atlas_size = 2, 256
    yield from screen.open_tab()
    yield from screen.click((yield from screen.find_button("switch_to_endless", start=330)))
    yield from until(lambda: ob.texgraft.kind == "endless")
    yield from screen.redraw()
    yield from screen.click((yield from screen.find_button("endless_material", start=230)))
    yield from until(lambda: ob.active_material)
    assert endless_node(ob).inputs["Size"].default_value == 2
    with over():
        bpy.ops.texgraft.use_bundled(path="object.texgraft.endless.more_samples", name="pebbles")
    for panel in addon("panels.endless").CLASSES:
        bpy.utils.unregister_class(panel)
        panel.bl_idname, panel.bl_options = f"{panel.bl_idname}_open", set()
        bpy.utils.register_class(panel)
    yield from screen.redraw()
    yield from screen.click((yield from screen.find_button("another_seed", across=0.83, start=270)))
    yield from until(lambda: "Size 2" in endless_node(ob).inputs)
    assert endless_node(ob).inputs["Seed"].default_value == 1
    yield from screen.redraw()


def test_eevee_draws_no_line_where_tiles_meet():
    with over():
        ob = add("plane", size=400)
    bpy.ops.texgraft.endless_material(sample="spots", atlas_size=1024, drift=0)
    show(ob)
    near = [view((100.3, -70.3, 0), 0.75, 192, engine=engine) for engine in ("CYCLES", "BLENDER_EEVEE")]
    assert likeness(*near) > 0.98
    # A tile is 15 pixels wide, so every other border parts a block of two pixels, within which the mip level is judged.
    far = view((102, -72, 0), 16, 240, engine="BLENDER_EEVEE").mean(2)
    for picture in (far, far.T):
        at_borders = picture[:, [x + side for x in range(15, 240, 30) for side in (-1, 0)]]
        assert at_borders.std() > 0.75 * picture.std()
    yield


def test_the_sample_of_another_tab_is_offered_and_shows_under_the_mouse():
    with over():
        stored = add("cube").texgraft
        bpy.ops.texgraft.use_bundled(path="object.texgraft.mesh.sample", name="bricks")
    stored.mesh.sample.preparation.relief_strength, stored.kind = 2, "endless"
    yield from screen.open_tab()
    yield from screen.click((yield from screen.find_button("use_sample_of", start=280)))
    sample = stored.endless.sample
    assert sample.image == stored.mesh.sample.image and len(sample.maps) == 3
    assert sample.preparation.relief_strength == 2
    x, y = yield from screen.find_button("open_sample", across=0.45, start=110)
    yield from until(lambda: any(sample.image.preview.image_pixels))
    red, _, blue = (yield from screen.screenshot())[screen.area().y + screen.area().height - y - 10:][:20, x - 10:x].T
    assert (red - blue).mean() > 0.1
