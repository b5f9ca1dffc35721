"""The real kernel, on whatever OpenCL device comes first. `make test` installs PoCL for it."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import texgraft
from texture_measures import maps_of, photo

WITHOUT_OPENCL = """
import numpy, texgraft
job = texgraft.Job("realtime", sample=numpy.zeros((16, 16), "uint8"), width=8, height=8)
print(texgraft.devices(), job.run().image.shape)
try:
    job.run(device="opencl")
except texgraft.Error as error:
    print(error)
"""


def assert_devices_agree(method, **options):
    job = texgraft.Job(method, **{"width": 333, "height": 290, "seed": 1} | options)
    expected, result = job.run().outputs, job.run(device="opencl")
    assert result.report["device"] == texgraft.devices()[0]["name"]
    for name, pixels in expected.items():
        level = np.iinfo(pixels.dtype).max // 255 if pixels.dtype.kind == "u" else 1 / 255
        assert np.abs(result.outputs[name].astype(float) - pixels).max() <= level, name


@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_every_format_matches_the_cpu(dtype, white, channels):
    colour = photo("pebbles")[..., :3 if channels > 2 else 1]
    sample = np.dstack([colour, photo("pebbles_height")])[..., :channels]
    assert_devices_agree("quilt", sample=(sample / 255 * white).astype(dtype), tile="xy")


@pytest.mark.parametrize("feather", [False, True])
def test_realtime_matches_with_turned_maps_at_several_resolutions(feather):
    maps = maps_of("pebbles") | {"fine": photo("spots").repeat(2, 0).repeat(2, 1), "coarse": photo("spots")[::2, ::2]}
    assert_devices_agree("realtime", sample=photo("pebbles"), maps=maps, feather=feather, flips="x", quarter_turns=True)


def test_resampled_patches_match():
    assert_devices_agree("progressive", sample=photo("pebbles"), maps=maps_of("pebbles"))
    assert_devices_agree("quilt", sample=np.dstack([photo("bricks"), photo("bricks_height")]), tile="xy")


def test_bark_with_scars_matches_over_several_bands():
    assert_devices_agree(
        "bark", samples=[photo("bark_old"), photo("bark_young")], maps=[maps_of("bark_old"), maps_of("bark_young")],
        scars=[photo("knot")], scar_count=4, height=900)


def test_a_lent_buffer_with_gaps_is_filled():
    job = texgraft.Job("quilt", sample=photo("spots"), width=100, height=80, device="opencl")
    frame = np.zeros((80, 120, 3), np.uint8)
    job.run(out=frame[::-1, :100])
    assert np.array_equal(frame[::-1, :100], job.run().image) and not frame[:, 100:].any()


def test_an_unknown_device_is_refused_with_the_list():
    with pytest.raises(texgraft.Error, match=r"'device_index' is 200, but the OpenCL devices are: 0 \("):
        texgraft.synthesize("quilt", sample=photo("spots"), width=8, height=8, device="opencl", device_index=200)


@pytest.mark.parametrize("variable, message", [
    ("LD_LIBRARY_PATH", "OpenCL is not installed"), ("OCL_ICD_VENDORS", "OpenCL has no device")])
def test_without_opencl_the_cpu_works_and_asking_for_it_is_refused(tmp_path, variable, message):
    # As the first library path, this folder hides the real loader; as the list of drivers, it is empty.
    (tmp_path / "libOpenCL.so.1").write_bytes(b"")
    environment = os.environ | {variable: str(tmp_path), "PYTHONPATH": str(Path(texgraft.__file__).parents[1])}
    run = subprocess.run([sys.executable, "-c", WITHOUT_OPENCL], env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("[] (8, 8)\n") and message in run.stdout
