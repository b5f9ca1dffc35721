"""Rendering on each OpenCL device against the processor."""

import inputs
import measure
import numpy as np
import texgraft


def bench_render():
    if not texgraft.devices():
        raise measure.Absent("There is no OpenCL device.")
    # `bark` keeps its layout from run to run, so a run is the rendering alone, transfers included.
    job = texgraft.Job("bark", sample=inputs.sample("bark_old", "RGBA"), width=2048, height=2048)
    frame = np.ones((2048, 2048, 4), np.uint8)
    for device in texgraft.devices():
        times = measure.seconds_each(
            lambda: job.run(out=frame, device="opencl", device_index=device["index"]),
            lambda: job.run(out=frame, device="cpu"))
        measure.ratio(f"2048 x 2048 on {device['name'][:30]}, over the CPU", *times)
