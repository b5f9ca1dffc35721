"""Trunks and trees."""

import bpy
import numpy as np
from kit import add, colours, colours_on_faces, grain, images, paint, refused, save, select, stripe_width, stripes, uvs


def _trunk(**keywords):
    bpy.ops.texgraft.texture_trunk(**{"resolution": 256, "sample_size": 0.6, **keywords})
    return bpy.context.object


def _curve():
    """A tapering trunk four units tall, as a bevelled curve."""
    curve = bpy.data.curves.new("Tree", "CURVE")
    curve.dimensions, curve.bevel_depth, curve.bevel_resolution = "3D", 1, 8
    spline = curve.splines.new("POLY")
    spline.points.add(40)
    for number, point in enumerate(spline.points):
        point.co, point.radius = (0, 0, number / 10, 1), 0.4 - number / 200
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Tree", curve))
    select(bpy.data.objects["Tree"])
    return bpy.context.object


def _mesh():
    _curve()
    bpy.ops.object.convert(target="MESH")
    return bpy.context.object


def _barks():
    return [{"name": save("old.png", grain((0.8, 0.1, 0.1)))}, {"name": save("young.png", grain((0.1, 0.1, 0.8)))}]


def _oldness(ob):
    """How red the bottom and the top are."""
    places, found = colours_on_faces(ob)
    return [round(float((found[end, 0] > found[end, 2]).mean())) for end in (places[:, 2] < 0.4, places[:, 2] > 3.6)]


def _scar():
    """Bright and dark by turns, so that it shows whatever its tone becomes."""
    rows, columns = np.mgrid[:48, :48] - 23.5
    radius = np.hypot(rows, columns)
    return [{"name": save("scar.png", np.dstack([0.3 + 0 * radius, 0.3 + 0.7 * (radius < 12), 0.3 + 0 * radius,
                                                 radius < 22]))}]


def _scar_places(ob):
    places, found = colours_on_faces(ob)
    return places[found[:, 1] > found[:, 0] + 0.25]


def test_a_curve_becomes_a_textured_mesh_and_is_kept():
    curve = _curve()
    tree = _trunk(samples=_barks())
    assert tree.type == "MESH" and curve.hide_get() and curve.data.splines and tree.texgraft.kind == "trunk"
    assert _oldness(tree) == [1, 0]
    bpy.ops.texgraft.texture_trunk(seed=2)
    assert len(bpy.data.objects) == 2


def test_age_from_thickness_a_group_or_another_base():
    tree = _mesh()
    assert _oldness(_trunk(samples=_barks(), age="thickness")) == [1, 0]
    paint(tree, "Age", lambda place: place.z / 4)
    assert _oldness(_trunk(age_group="Age")) == [0, 1]
    bpy.ops.object.empty_add(location=(0, 0, 4))
    select(tree)
    assert _oldness(_trunk(age_group="", age="distance", base_object="Empty")) == [0, 1]


def test_scars_go_where_the_user_points():
    tree = _mesh()
    tree.location.x = 10
    plain = {"sample": save("bark.png", grain((0.3, 0.3, 0.3))), "scars": _scar(), "scar_size": 0.6}
    bpy.context.scene.cursor.location = (10.4, 0, 1)
    assert abs(_scar_places(_trunk(**plain, scars_at="cursor")) - (0.35, 0, 1)).max() < 0.3
    bpy.context.scene.cursor.location = (10, 0.3, 2)
    bpy.ops.texgraft.add_scar_marker()
    assert abs(_scar_places(_trunk(scars_at="empties")) - (0, 0.3, 2)).max() < 0.3
    chosen = min(tree.data.vertices, key=lambda vertex: np.linalg.norm(np.subtract(vertex.co, (-0.3, 0, 3))))
    tree.data.vertices.foreach_set("select", [vertex == chosen for vertex in tree.data.vertices])
    assert abs(_scar_places(_trunk(scars_at="vertices")) - (-0.25, 0, 3)).max() < 0.3


def test_a_plain_column_takes_flat_bark_on_cylindrical_uvs():
    tree = _mesh()
    bpy.context.scene.cursor.location = (0.4, 0, 2)
    _trunk(samples=_barks(), column=True, scars=_scar(), scars_at="cursor", scar_size=0.6, scar_tone=0)
    heights = np.array([tree.data.vertices[loop.vertex_index].co.z for loop in tree.data.loops])
    assert abs(uvs(tree, "Texgraft")[:, 1] - heights / 4).max() < 1e-3 and _oldness(tree) == [1, 0]
    assert abs(_scar_places(tree) - (0.3, 0, 2)).max() < 0.3
    add("cylinder", radius=1 / np.pi, depth=4, rotation=(1, 0, 0))
    column = _trunk(sample=stripes(), column=True, sample_size=1)
    assert abs(np.subtract(images(column)["color"].size, (128, 256))).max() <= 1
    assert abs(stripe_width(colours(column)) - 8) < 1.6


def test_bad_bark_is_refused():
    curve = _curve()
    with refused("no image or file"):
        _trunk(samples=[{"name": "bark_old"}, {"name": "absent.png"}])
    with refused("scar"):
        _trunk(sample="bark_old", column=True, scars=[{"name": "knot"}], scar_size=5, scar_count=1)
    curve.data.bevel_depth = 0
    with refused("bevel"):
        _trunk(sample="bark_old")
