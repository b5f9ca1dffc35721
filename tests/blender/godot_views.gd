# Draws a cube with shader.txt and the images beside it, from above and from the side, as export_endless.py does.
extends SceneTree


func texture(name):
    var image = Image.new()
    image.load("res://" + name + ".png")
    var made = ImageTexture.new()
    made.create_from_image(image, Texture.FLAG_REPEAT | Texture.FLAG_FILTER)
    return made


func _initialize():
    var file = File.new()
    file.open("res://shader.txt", File.READ)
    var cube = MeshInstance.new()
    cube.mesh = CubeMesh.new()
    cube.mesh.size = Vector3(200, 200, 200)
    cube.material_override = ShaderMaterial.new()
    cube.material_override.shader = Shader.new()
    cube.material_override.shader.code = file.get_as_text()
    for name in ["base_color", "normal_map", "tile_map"]:
        cube.material_override.set_shader_param(name, texture(name))
    var camera = Camera.new()
    camera.set_orthogonal(2, 1, 100)
    root.add_child(cube)
    root.add_child(camera)
    var places = [[Vector3(30, 150, 20), Vector3(-90, 0, 0)], [Vector3(150, 30, 20), Vector3(0, 90, 0)]]
    for shows_normal in 2:
        cube.material_override.set_shader_param("shows_normal", shows_normal == 1)
        for side in 2:
            camera.translation = places[side][0]
            camera.rotation_degrees = places[side][1]
            for _frame in 2:
                yield(VisualServer, "frame_post_draw")
            var picture = root.get_texture().get_data()
            picture.flip_y()
            picture.save_png("res://view%d%d.png" % [shows_normal, side])
    quit()
