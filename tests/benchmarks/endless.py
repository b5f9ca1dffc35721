"""What an endless material costs to make, and to render."""

import peers
from measure import figure, ratio


def bench_plane():
    found = peers.in_blender("time_endless.py")
    ratio("400 m plane, 4 maps: operator over auto at the atlas's size", found["operator"], found["auto"], at_most=3)
    figure("Blender's peak memory by then", found["megabytes"], "MB", at_most=1000)
    ratio("Cycles: endless over the same maps plainly tiled", found["endless"], found["tiled"], at_most=1.5)
