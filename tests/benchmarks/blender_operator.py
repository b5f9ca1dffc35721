"""What the Blender operator adds to the engine's own time."""

import inputs
import peers
from measure import figure, ratio


def bench_real_material():
    cow, bricks = inputs.shared(inputs.COW), inputs.shared(inputs.BRICKS.format("diff"))
    times = peers.in_blender("time_material.py", cow, bricks)
    cycles = peers.cycles_seconds(cow, 4096, bricks, repeats=1)
    ratio("Cycles' colour over the operator's 2K set, cow at 4096", cycles, times["operator"], at_least=10)
    ratio("that operator over the engine alone", times["operator"], times["engine"], at_most=1.5)
    figure("its longest stall, the change of the scene included", times["stall"] * 1000, "ms", at_most=100)


def bench_dense_mesh():
    times = peers.in_blender("time_operator.py")
    ratio("100,000 faces, 3 maps at 2048: operator over engine", times["operator"], times["engine"], at_most=1.3)
    figure("packing the 3 maps as PNG, not counted above", times["packing"] * 1000, "ms")
    figure("unwrapping these faces, when a mesh needs it", times["unwrapping"] * 1000, "ms")
    figure("its longest stall, with unwrapping and the scene's change", times["pause"] * 1000, "ms", at_most=100)
