"""The batch command, through real Blenders and GNU parallel."""

import json
import re
import shutil
import struct

import numpy as np
import pytest
from installation import ROOT
from PIL import Image


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "мои работы $(x) 石"
    (folder / "in").mkdir(parents=True)
    shutil.copy(ROOT / "tests" / "blender" / "tetrahedron.obj", folder / "in" / "a rock.obj")
    shutil.copy(folder / "in" / "a rock.obj", folder / "in" / "cafe\u0301.obj")
    for name in ("pebbles.png", "pebbles_normal.png"):
        shutil.copy(ROOT / "addon" / "texgraft" / "samples" / name, folder / "in" / name.replace("pebbles", "小石"))
    return folder


def write(folder, jobs, encoding="utf-8"):
    text = json.dumps(jobs, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    (folder / "jobs.json").write_bytes(text.encode(encoding))


def batch(blender, folder, *arguments, prefix=()):
    script = blender.folder / "run_batch.py"
    return blender.run("-b", "-P", script, "--", folder / "jobs.json", *arguments, prefix=prefix)


def visible(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*")
                  if path.is_file() and not path.name.endswith(".texgraft"))


def test_a_list_runs_past_a_failure_and_resumes(blender, folder):
    (folder / "in" / "broken.glb").write_text("not a model")
    jobs = {"defaults": {"sample": "in\\小石.png", "resolution": 64}, "jobs": [
        {"input": "in/a rock.obj", "output": ["out/rock.blend", "out/rock.glb", "out/rock.gltf", "out/rock.png"]},
        {"name": "broken", "input": "in/broken.glb", "output": "out/broken.glb"},
        {"output": "out/flat.png", "width": 48, "height": 32, "method": "quilt"},
    ]}
    write(folder, jobs, "utf-16")
    done = batch(blender, folder)
    assert done.returncode == 1 and "2 done, 0 skipped, 1 failed" in done.stdout, done.stdout
    assert "Job 2 (broken) of 3: FAILED" in done.stdout and "Traceback" not in done.stdout
    out = folder / "out"
    assert [name for name in visible(out) if "/" not in name] == [
        "flat.png", "flat_normal.png", "rock.bin", "rock.blend", "rock.glb", "rock.gltf", "rock.png", "rock_normal.png"]
    assert all((out / image["uri"]).exists() for image in json.loads((out / "rock.gltf").read_text())["images"])
    assert Image.open(out / "flat.png").size == (48, 32)

    # The first outputs serve as inputs: glTF with a new sample, and the .blend with the settings that it holds.
    shutil.copy(out / "rock.glb", folder / "in" / "broken.glb")
    (out / "theirs.png").write_text("the user's")
    jobs["jobs"][2]["seed"] = 2
    jobs = [{**jobs["defaults"], **job} for job in jobs["jobs"]]
    del jobs[2]["resolution"]
    shutil.copy(out / "rock.blend", out / "held.blend")
    jobs += [{"input": "out/held.blend", "output": "out/again.png"}, {**jobs[2], "output": "out/theirs.png"}]
    write(folder, jobs, "utf-8-sig")
    flat = (out / "flat.png").read_bytes()
    done = batch(blender, folder)
    assert "3 done, 1 skipped, 1 failed" in done.stdout and "--force" in done.stdout, done.stdout
    assert (out / "theirs.png").read_text() == "the user's" and (out / "flat.png").read_bytes() != flat
    assert np.array_equal(Image.open(out / "again.png"), Image.open(out / "rock.png"))
    data = (out / "broken.glb").read_bytes()
    assert len(json.loads(data[20:20 + struct.unpack_from("<I", data, 12)[0]])["images"]) == 2


def test_every_mistake_is_named_before_anything_runs(blender, folder):
    good = {"input": "in/caf\xe9.obj", "sample": "pebbles", "output": "out/a.glb"}
    write(folder, [
        good,
        {**good, "output": "out/b.stl", "resolutoin": 64, "seed": "1", "field": "up", "direction": [0, 0]},
        {**good, "name": "third", "input": "absent.obj", "sample": "in\new.png", "resolution": 1e9},
        {"sample": "in/小石.png", "output": "in/小石_normal.png", "method": "quilt", "scar_count": 1},
        {"input": "in/a rock.obj", "output": "out/c.glb"},
        7,
    ])
    done = batch(blender, folder)
    named = set(re.findall(r"^Job (\d)[^,:]*(?:, '(\w+)')?:", done.stdout, re.MULTILINE))
    assert named == {("2", "output"), ("2", "resolutoin"), ("2", "seed"), ("2", "field"), ("2", "direction"),
                     ("3", "input"), ("3", "sample"), ("3", "resolution"), ("3", "output"),
                     ("4", "output"), ("4", "scar_count"), ("5", "sample"), ("6", "")}, done.stdout
    assert done.returncode == 2 and "Did you mean 'resolution'?" in done.stdout and not (folder / "out").exists()


def test_no_image_takes_the_place_of_an_input_or_of_another_objects(blender, folder):
    (folder / "in" / "小石.png").rename(folder / "in" / "小石_color.png")
    normals = (folder / "in" / "小石_normal.png").read_bytes()
    (folder / "in" / "two.obj").write_text("".join(
        f"o {name}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\n" for name in ("a:b", "a?b")))
    write(folder, [
        {"sample": "in/小石_color.png", "width": 32, "height": 32, "output": "in/小石.png"},
        {"input": "in/two.obj", "sample": "spots", "resolution": 64, "output": "out/two.png"},
    ])
    done = batch(blender, folder, "--force")
    assert "1 done, 0 skipped, 1 failed" in done.stdout and "which is an input" in done.stdout, done.stdout
    assert (folder / "in" / "小石_normal.png").read_bytes() == normals and not (folder / "in" / "小石.png").exists()
    assert visible(folder / "out") == ["two_a_b.png", "two_a_b_2.png"]


def test_images_are_packed_for_an_engine(blender, folder):
    job = {"input": "in/a rock.obj", "sample": "bricks", "resolution": 32, "output": "out/T_Rock.png"}
    write(folder, [{**job, "engine": "unreal"}, {**job, "engine": "source"},
                   {**job, "engine": "gltf", "output": "a.exr"}])
    assert re.findall(r"^Job (\d), '(engine|output)': (?:it|give)", batch(blender, folder).stdout, re.MULTILINE) == [
        ("2", "engine"), ("3", "output")]
    write(folder, [{**job, "engine": "unreal"}])
    assert batch(blender, folder).returncode == 0
    assert visible(folder / "out") == ["T_Rock.png", "T_Rock_H.png", "T_Rock_N.png", "T_Rock_ORM.png"]
    assert np.array(Image.open(folder / "out" / "T_Rock_ORM.png"))[..., 0].min() == 255, "nothing is occluded"


def test_a_job_that_release_1_0_finished_is_skipped(blender, tmp_path):
    for kind in ("color", "arm", "gloss", "nor_gl", "disp"):
        (tmp_path / f"w_{kind}.png").write_text(kind)
    (tmp_path / "a.png").touch()
    shutil.copy(ROOT / "tests" / "blender" / "frozen" / "receipt.json", tmp_path / ".a.png.texgraft")
    write(tmp_path, [{"sample": "w_color.png", "output": "a.png"}])
    assert "0 done, 1 skipped" in batch(blender, tmp_path).stdout


def test_a_list_that_release_1_1_finished_is_skipped_and_still_runs(blender, folder):
    shutil.copytree(ROOT / "tests" / "blender" / "frozen" / "1.1", folder, dirs_exist_ok=True)
    written = visible(folder / "out")
    assert "0 done, 6 skipped" in batch(blender, folder).stdout
    assert "Jobs: 6" in batch(blender, folder, "--check").stdout
    assert "1 done, 0 skipped" in batch(blender, folder, "--force", "--index", "6").stdout
    jobs = json.loads((folder / "jobs.json").read_bytes())
    write(folder, {**jobs, "defaults": {**jobs["defaults"], "seed": 2}})
    done = batch(blender, folder)
    assert "6 done, 0 skipped, 0 failed" in done.stdout and visible(folder / "out") == written, done.stdout


def test_gnu_parallel_spreads_a_list_by_index(blender, folder):
    write(folder, [{"sample": "spots", "width": 32, "height": 32, "output": f"out/{n}.png"} for n in range(3)])
    done = batch(blender, folder, "--index", "{}", ":::", "1", "3", prefix=["parallel", "--will-cite", "--quote"])
    assert done.returncode == 0 and done.stdout.count("1 done, 0 skipped, 0 failed") == 2, done.stdout
    assert visible(folder / "out") == ["0.png", "2.png"]


def test_a_job_prepares_its_photo_only_if_it_asks(blender, folder):
    shutil.copy(folder / "in" / "小石.png", folder / "in" / "photo.png")
    job = {"sample": "in/photo.png", "width": 64, "height": 64, "output": "out/plain.png"}
    write(folder, [{**job, "prepare": True, "corners": [0, 0, 200, 200]}, {**job, "aspect": 1, "output": "b.png"}])
    done = batch(blender, folder, "--check")
    assert done.returncode == 2 and "'corners': it cannot be [0, 0, 200, 200]. Give four pairs" in done.stdout
    assert "Job 2, 'prepare': 'aspect' steers" in done.stdout
    corners = [[20, 10], [250, 30], [240, 250], [10, 230]]
    write(folder, [job, {**job, "prepare": True, "corners": corners, "relief_preset": "ground", "output": "out/a.png"}])
    done = batch(blender, folder)
    assert done.returncode == 0, done.stdout
    assert visible(folder / "out") == [
        "a.png", "a_height.png", "a_normal.png", "a_occlusion.png", "a_roughness.png", "plain.png"]


def test_objects_share_an_atlas_and_a_later_one_matches_them(blender, folder):
    (folder / "in" / "walls.obj").write_text("".join(
        f"o {name}\nv {x} 0 0\nv {x + 1} 0 0\nv {x + 1} 1 0\nv {x} 1 0\nf -4 -3 -2 -1\n"
        for x, name in enumerate("abc")))
    Image.new("L", (256, 256), 51).save(folder / "in" / "even.png")
    write(folder, [{"input": "in/walls.obj", "objects": ["a", "b"], "sample": "spots", "roughness_map": "in/even.png",
                    "sample_size": 2, "resolution": 0, "share_material": True,
                    "output": ["first/walls.blend", "first/walls.png"]}])
    assert batch(blender, folder).returncode == 0
    assert visible(folder / "first") == ["walls.blend", "walls.png", "walls_roughness.png"], "no map is lost"
    write(folder, {"defaults": {"input": "first/walls.blend"}, "jobs": [
        {"output": "out/again.png"}, {"objects": ["c"], "like": "b", "resolution": 0, "output": "out/later.png"}]})
    done = batch(blender, folder)
    assert done.returncode == 0, done.stdout
    assert np.array_equal(Image.open(folder / "out" / "again.png"), Image.open(folder / "first" / "walls.png"))
    assert 128 <= Image.open(folder / "out" / "later.png").width <= 192


def test_weather_and_transfer_run_from_a_list(blender, folder):
    rock = {"input": "in/a rock.obj", "resolution": 96}
    write(folder, [
        {**rock, "samples": ["bricks", "snow"], "mix_by": "height", "mix_share": 0.5, "output": "out/one.png"},
        {**rock, "sample": "bricks", "weather": [{"sample": "snow", "mix_by": "height", "mix_share": 0.5}],
         "output": "out/listed.png"},
        {"method": "transfer", "sample": "spots", "guide": "in/小石.png", "width": 64, "output": "out/drawn.png"}])
    done = batch(blender, folder)
    assert done.returncode == 0, done.stdout
    one, listed, drawn = (np.array(Image.open(folder / "out" / f"{name}.png")) for name in ("one", "listed", "drawn"))
    assert np.array_equal(one, listed) and (one[..., 2] > 220).mean() > 0.1 and drawn.shape[:2] == (64, 64)

    write(folder, [{**rock, "sample": "bricks", "weather": [{"sample": "snow", "share": 1}], "output": "out/x.png"}])
    done = batch(blender, folder, "--check")
    assert done.returncode == 2 and "is no entry of 'weather'" in done.stdout and "mix_share" in done.stdout
