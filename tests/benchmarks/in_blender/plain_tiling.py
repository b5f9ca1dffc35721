"""The usual ways to cover a large surface, to compare an endless material with."""

import bpy


def material(images, size, is_shuffled=False, is_boxed=False):
    """`images` are by role. A shuffled one blends two shifted copies by a noise, as anti-tiling add-ons do."""
    made = bpy.data.materials.new("Tiled")
    made.use_nodes = True
    nodes, link = made.node_tree.nodes, made.node_tree.links.new
    shader = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")

    def node(kind, *inputs, **settings):
        new = nodes.new(f"ShaderNode{kind}")
        for key, value in settings.items():
            setattr(new, key, value)
        for end, value in zip(new.inputs, inputs):
            if isinstance(value, bpy.types.NodeSocket):
                link(value, end)
            else:
                end.default_value = value
        return new

    point = node("VectorMath", node("NewGeometry").outputs["Position"], (size,) * 3, operation="DIVIDE").outputs[0]
    points, share = [point], None
    if is_shuffled:
        level = node("Math", node("TexNoise", point, 0, 0.3, 0).outputs[0], 12, operation="MULTIPLY").outputs[0]
        step, share = (node("Math", level, operation=name).outputs[0] for name in ("FLOOR", "FRACT"))
        shift = (0.37, 0.61, 0.23)
        points = [node("VectorMath", step, shift, point, operation="MULTIPLY_ADD").outputs[0]]
        points.append(node("VectorMath", points[0], shift).outputs[0])
    for role, end in (("color", "Base Color"), ("roughness", "Roughness"), ("normal", "Normal")):
        if role in images:
            looks = [node("TexImage", each, image=images[role], projection="BOX" if is_boxed else "FLAT",
                          projection_blend=0.2).outputs[0] for each in points]
            shown = node("MixRGB", share, *looks).outputs[0] if is_shuffled else looks[0]
            link(node("NormalMap", 1, shown).outputs[0] if role == "normal" else shown, shader.inputs[end])
    return made
