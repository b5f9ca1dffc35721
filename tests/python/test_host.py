"""The library behaves inside its host: it loads or says why not, stops when asked, and gives memory back."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import everyday
import numpy as np
import pytest
import texgraft
from everyday import METHODS, run_python


def test_both_builds_give_the_same_bytes():
    code = """
        import hashlib, everyday, numpy, texgraft
        for method in everyday.METHODS:
            for convert in (numpy.asarray, lambda image: image / numpy.float32(255)):
                options = everyday.options(method)
                result = texgraft.synthesize(method, **options | {"sample": convert(options["sample"])})
                print(method, [hashlib.sha1(array).hexdigest() for array in result.outputs.values()])
        print("libtexgraft-avx2" in open("/proc/self/maps").read())"""
    baseline, avx2 = (run_python(code, TEXGRAFT_BUILD=build).splitlines() for build in ("baseline", "avx2"))
    assert (baseline.pop(), avx2.pop()) == ("False", "True")
    assert baseline == avx2


@pytest.mark.parametrize("contents, words", [(None, "has no library for this machine"), (b"?" * 999, "may be damaged")])
def test_a_library_that_will_not_load_is_explained(tmp_path, contents, words):
    shutil.copytree(everyday.LIB.parent, tmp_path / "engine", ignore=shutil.ignore_patterns("*.so"))
    if contents:
        (tmp_path / "engine" / "lib" / "libtexgraft.so").write_bytes(contents)
    printed = run_python("""
        import engine
        try:
            engine.Job("auto")
        except engine.Error as error:
            print(error)""", PYTHONPATH=str(tmp_path))
    assert words in printed and "Install the package for Linux" in printed


def test_an_update_takes_effect_while_the_old_library_is_in_use(tmp_path):
    shutil.copytree(everyday.LIB.parent, tmp_path / "engine")
    run_python("""
        import ctypes, pathlib, sys, engine as old, numpy
        job = old.Job("realtime", sample=numpy.eye(32), width=64, height=64)
        for library in pathlib.Path("engine/lib").glob("*.so"):
            data = library.read_bytes()
            library.unlink()
            library.write_bytes(data)
        for name in [name for name in sys.modules if name.startswith("engine")]:
            del sys.modules[name]
        import engine as new
        assert len({ctypes.cast(e.library.get().raw.tg_run, ctypes.c_void_p).value for e in (old, new)}) == 2
        assert (new.synthesize("realtime", sample=numpy.eye(32), width=64, height=64).image == job.run().image).all()
        """, folder=tmp_path, PYTHONPATH=str(tmp_path))


def test_eight_jobs_at_once_give_what_each_gives_alone():
    def grow(method):
        return texgraft.synthesize(method, **everyday.options(method)).image

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(grow, METHODS))
    assert all(np.array_equal(image, grow(method)) for image, method in zip(together, METHODS))


@pytest.mark.parametrize("method", METHODS)
def test_cancelling_at_each_stage_leaves_a_job_that_still_works(method):
    options = everyday.options(method, 256) | {"threads": 1}
    expected = texgraft.synthesize(method, **options).image
    stages, cancels = {"Done"}, 0
    for _ in range(100):
        with texgraft.Job(method, **options) as job:
            job.start()
            while (stage := job.stage) in stages and not job.wait(0):
                time.sleep(0.0002)
            job.cancel()
            try:
                job.result()
            except texgraft.Cancelled:
                cancels += 1
                np.testing.assert_array_equal(job.run().image, expected)
            # On a busy machine, a short job may end before this thread looks at it.
            if cancels and stage in stages:
                return
            stages.add(stage if cancels else "Done")
    pytest.fail(f"{cancels} runs were cancelled, and the stages never ran out: {stages}")


def test_ctrl_c_stops_a_blocking_run():
    assert run_python("""
        import signal, everyday, texgraft
        job = texgraft.Job("quilt", sample=everyday.crop(), width=16384, height=16384, passes=8)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        try:
            job.run()
        except KeyboardInterrupt:
            print(job.progress < 1, job.run(width=64, height=64).image.shape)""") == "True (64, 64, 3)\n"


def test_python_may_end_while_a_job_writes_to_a_lent_buffer():
    assert run_python("""
        import everyday, numpy, texgraft
        job = texgraft.Job("multiseed", sample=everyday.crop(), width=4096, height=4096)
        job.start(out=numpy.empty((4096, 4096, 3), numpy.uint8))
        print(job.wait(0.05))""") == "False\n"


def test_the_children_of_a_fork_work_while_the_parent_does():
    run_python("""
        import multiprocessing, everyday, texgraft

        def grow(seed):
            return texgraft.synthesize("quilt", **everyday.options("quilt") | {"seed": seed}).image

        def use_parents(_):
            global first
            total, first = int(first.sum()), None
            try:
                busy.run()
            except texgraft.Error as error:
                busy.close()
                return total, "fork" in str(error)

        first = grow(0)
        busy = texgraft.Job("quilt", sample=everyday.crop(), width=8192, height=8192, threads=2)
        busy.start()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(use_parents, [0]) == [(first.sum(), True)]
            busy.cancel()
            assert all((image == grow(seed)).all() for seed, image in enumerate(pool.map(grow, range(4))))
        """)


@pytest.mark.parametrize("first_use, words", [
    ("texgraft.describe()", "spawn"), ("mmap.mmap(-1, 5 << 30, mmap.MAP_PRIVATE, 0)", "before"),
])
def test_an_address_limit_that_leaves_no_room_is_refused(first_use, words):
    assert words in run_python(f"""
        import mmap, os, resource, texgraft
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
        held = {first_use}
        if os.fork():
            assert os.wait()[1] == 0
        else:
            try:
                texgraft.Job("auto")
            except texgraft.Error as error:
                print(error, flush=True)
            os._exit(0)""")


def test_opencl_is_refused_where_it_would_end_the_process():
    without_sys = ["unshare", "--map-root-user", "--mount", "sh", "-ec", 'mount -t tmpfs none /sys; exec "$@"', "sh"]
    assert "Mount /sys" in run_python("""
        import everyday, texgraft
        assert texgraft.devices() == []
        try:
            texgraft.synthesize("quilt", **everyday.options("quilt"), device="opencl")
        except texgraft.Error as error:
            print(error)""", launcher=without_sys)


def test_a_thousand_jobs_leave_memory_threads_and_files_flat():
    printed = run_python("""
    import os, everyday, texgraft
    sample = everyday.crop(side=16) / 255
    for round in range(10):
        for seed in range(100):
            job = texgraft.Job("realtime", sample=sample, width=128, height=128, seed=seed, threads=2)
            job.run() if seed % 10 else job.start()
        del job
        print(everyday.megabytes(), len(os.listdir("/proc/self/task")), len(os.listdir("/proc/self/fd")))""")
    memory, threads, files = np.array([line.split() for line in printed.splitlines()], float).T
    # Each job makes 0.2 MB, so keeping even half of that would show.
    assert memory[5:].min() < memory[:5].max() + 20
    assert threads[-1] <= threads[0] + 2 and files[-1] == files[0]


@pytest.mark.parametrize("method", METHODS)
def test_the_memory_estimate_is_near_the_peak(method):
    printed = run_python("""
    import sys, everyday, texgraft
    options = everyday.options(sys.argv[1], 1024) | {"threads": 2}
    texgraft.describe()
    before = everyday.megabytes()
    job = texgraft.Job(sys.argv[1], **options)
    job.run()
    print(job.estimate_memory() / 2**20, everyday.megabytes("VmHWM") - before)""", method)
    estimate, peak = map(float, printed.split())
    assert peak <= 1.25 * estimate and estimate <= 4 * peak + 150
