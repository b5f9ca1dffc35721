"""The Python calls: the forms that values may take, results, and jobs."""

import gc

import everyday
import numpy as np
import pytest
import texgraft
from everyday import crop

SMALL = {"width": 70, "height": 50}
SAMPLE = crop(side=48)


def grow(**options):
    return texgraft.synthesize("realtime", **{"sample": SAMPLE} | SMALL | options)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32", "float64"])
@pytest.mark.parametrize("channels", [0, slice(1), slice(2), slice(3)], ids=["no axis", "1", "2", "3"])
def test_each_output_has_the_form_of_its_input(dtype, channels):
    sample = SAMPLE[..., channels].astype(dtype)
    result = grow(sample=sample, maps={"a.b c": SAMPLE[..., 0], "é": sample})
    assert (result.image.dtype, result.image.shape) == (dtype, (50, 70, *sample.shape[2:]))
    assert (result.maps["a.b c"].dtype, result.maps["a.b c"].shape) == ("uint8", (50, 70))
    assert (result.maps["é"].dtype, result.maps["é"].shape) == (dtype, result.image.shape)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("view", [
    lambda image: image[::-1], lambda image: image[:, ::-2, ::-1], lambda image: image.transpose(1, 0, 2),
    np.asfortranarray, lambda image: np.broadcast_to(image[..., :1], image.shape),
    lambda image: image.astype(image.dtype.newbyteorder()),
])
def test_strides_and_byte_order_do_not_matter(dtype, view):
    sample = view(SAMPLE.astype(dtype))
    np.testing.assert_array_equal(grow(sample=sample).image, grow(sample=np.array(sample, dtype, order="C")).image)


def test_tables_take_lists_and_wide_types():
    options = everyday.options("surface", 64)
    narrow = {key: np.asarray(options[key], dtype) for key, dtype in (("positions", "f4"), ("triangles", "i4"))}
    lists = {key: options[key].tolist() for key in ("positions", "triangles", "uvs")}
    first, *others = (texgraft.synthesize("surface", **options | given).image for given in ({}, narrow, lists))
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("index", [2**32, -2**40, 0.5, np.nan])
def test_an_index_that_does_not_fit_is_refused(index):
    with pytest.raises(texgraft.Error, match="'triangles' holds"):
        texgraft.Job("surface", triangles=[(0, 1, index)])


@pytest.mark.parametrize("dtype", [bool, np.uint8, int, float])
def test_a_mask_may_have_any_type(dtype):
    marked = SAMPLE.copy()
    marked[:8, :8] = (255, 0, 255)
    image = grow(sample=marked, exclude=(marked == (255, 0, 255)).all(2).astype(dtype), width=300, height=300).image
    assert not (image == (255, 0, 255)).all(2).any()


@pytest.mark.parametrize("options, words", [
    ({"sead": 1}, "no option 'sead'.*seed"),
    ({"sead": None}, "no option 'sead'"),
    ({"seed": 1.5}, "'seed' cannot be 1.5"),
    ({"seed": 10**400}, "'seed' cannot be"),
    ({"seed": "1"}, "'seed' cannot be '1'"),
    ({"seed": [1]}, "'seed' cannot be"),
    ({"tile": True}, "'tile' cannot be 'True'.*none, x, y, xy"),
    ({"tile": "x\0"}, "null character"),
    ({"sample": None}, "'sample' is missing"),
    ({"sample": "pebbles.png"}, "'sample' must be an array.*str"),
    ({"sample": [[1, 2], [3]]}, "'sample' must be an array"),
    ({"sample": SAMPLE[0, :, 0]}, "rows x columns"),
    ({"sample": SAMPLE[None]}, "three axes"),
    ({"sample": SAMPLE.astype(int)}, "int64"),
    ({"sample": SAMPLE[:0]}, "empty"),
    ({"sample": SAMPLE[:3]}, "at least 8"),
    ({"sample": SAMPLE * np.nan}, "finite"),
    ({"sample": SAMPLE * -1e30}, "limit of 1e15"),
    ({"sample": SAMPLE * 1e300}, "finite"),
    ({"samples": [SAMPLE]}, "not both"),
    ({"sample": None, "samples": SAMPLE}, "takes a list"),
    ({"maps": SAMPLE}, "dict"),
    ({"maps": {1: SAMPLE}}, "dict"),
    ({"out": [1]}, "NumPy image"),
    ({"out": np.zeros((50, 71, 3), np.uint8)}, "must be 50 x 70 x 3"),
    ({"out": np.zeros((50, 140, 3), np.uint8)[:, ::2]}, "contiguous"),
    ({"out": np.frombuffer(bytes(10500), np.uint8).reshape(50, 70, 3)}, "writeable"),
    ({"out": {"picture": np.zeros((50, 70, 3), np.uint8)}}, "made only: image"),
])
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_a_refusal_says_what_to_change(options, words):
    with pytest.raises(texgraft.Error, match=words):
        grow(**options)


def test_a_job_that_was_changed_equals_a_new_one():
    other = crop("bricks", 48)
    with texgraft.Job("realtime", samples=[other, SAMPLE], maps=[{"old": other}] * 2, **SMALL) as job:
        job.run(seed=5, tile="xy")
        changed = job.run(sample=SAMPLE, maps={"new": other}, seed=None, tile=None)
    fresh = grow(maps={"new": other})
    assert changed.outputs.keys() == fresh.outputs.keys() == {"image", "maps.new"}
    assert all(np.array_equal(changed.outputs[name], fresh.outputs[name]) for name in fresh.outputs)


def test_inputs_are_copied_and_results_outlive_the_job():
    sample = SAMPLE.copy()
    with texgraft.Job("realtime", sample=sample, **SMALL) as job:
        sample[:] = 0
        corner = job.run().image[10:]
        job.run(seed=9)
    gc.collect()
    np.testing.assert_array_equal(corner, grow().image[10:])


@pytest.mark.parametrize("method", everyday.METHODS)
def test_a_lent_buffer_may_be_a_flipped_part_of_a_larger_image(method):
    canvas = np.full((100, 120, 3), 7, np.uint8)
    with texgraft.Job(method, **everyday.options(method, 96)) as job:
        result = job.run(out=canvas[97:1:-1, 10:106])
        assert np.shares_memory(result.image, canvas)
        np.testing.assert_array_equal(job.run().image, result.image)
    result.image[:] = 7
    assert (canvas == 7).all()


def test_calls_out_of_order_are_errors():
    job = texgraft.Job("quilt", sample=SAMPLE, width=8192, height=8192)
    with pytest.raises(texgraft.Error, match="not been started"):
        job.result()
    job.start()
    assert not job.wait(0)
    for call in (job.run, job.start, job.estimate_memory, lambda: job.set(seed=1)):
        with pytest.raises(texgraft.Error, match="running"):
            call()
    job.close()
    job.close()
    with pytest.raises(texgraft.Error, match="no such job"):
        job.run()


def test_the_schema_is_the_callers_own():
    texgraft.describe()["methods"].clear()
    assert texgraft.describe() == everyday.SCHEMA
