"""The project's samples, each modelled as a coloured height field."""

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw
from relief import SIDE, Plane, Relief, X, Y, cells, colour, mix, noise, scatter, step
from scipy import ndimage


def mottle(albedo: Plane, variation: Plane) -> Plane:
    return np.asarray(albedo * np.exp(variation)[..., None])


def pebbles(rng: Generator) -> Relief:
    """River pebbles dropped in layers, small ones first, so that each lies on those before it."""
    codes = "9a968e b9b2a4 7d8085 d8d2c4 a8917a 62666c b08b6c 8d8478 c9b79a 946c58 a9aaa8 c4beb4"
    palette = [colour(code) for code in codes.split()]
    grain, clouds, dents = noise(rng, 2, octaves=2), noise(rng, 18, octaves=4), noise(rng, 16, octaves=4, fade=0.4)
    albedo, height = mottle(colour("5d5346"), 0.3 * grain), 0.5 * grain
    roughness = np.full((SIDE, SIDE), 0.9)
    for level, spacing, radius in ((0, 15, 10), (6, 27, 16), (14, 40, 21), (23, 66, 28)):
        for x, y in scatter(rng, spacing, 30):
            size, long, turn = radius * rng.uniform(0.8, 1.15), rng.uniform(1.05, 1.35), rng.uniform(0, np.pi)
            box = np.s_[max(int(y) - 55, 0):max(int(y) + 55, 0), max(int(x) - 55, 0):max(int(x) + 55, 0)]
            place = (X[box] - x + 1j * (Y[box] - y)) * np.exp(1j * turn)
            place = (place.real / long + 1j * place.imag * long**0.7) / size
            outline = 1 + sum(rng.uniform(0, 0.3) / n * np.cos(n * np.angle(place) + rng.uniform(0, 7)) / (n - 2)
                              for n in (3, 4, 5))
            inside = 1 - (abs(place) / (1 + (outline - 1) * np.minimum(abs(place), 1))) ** 2.3
            tilt = 0.15 * size * (rng.normal() * place.real + rng.normal() * place.imag)
            top = level + rng.uniform(0, 4) + 0.55 * size * np.sqrt(inside.clip(0)) + tilt + 0.3 * dents[box]
            shown = (inside > 0) & ((top > height[box]) | (level > 6))
            stone = mottle(palette[rng.integers(len(palette))],
                           rng.uniform(0.03, 0.22) * grain[box] + rng.uniform(0.06, 0.16) * clouds[box])
            if rng.random() < 0.14:
                vein = place.real + 0.5 * place.imag + 0.04 * clouds[box] + rng.uniform(-0.4, 0.4)
                stone = mix(stone, colour("e2ddd2"), 0.7 * step(0.07, 0.02, abs(vein)))
            albedo[box][shown], height[box][shown] = stone[shown], top[shown]
            roughness[box][shown] = rng.uniform(0.4, 0.7) + 0.03 * grain[box][shown]
    return Relief(albedo, ndimage.gaussian_filter(height, 0.7), roughness)


def bark_old(rng: Generator) -> Relief:
    """Long interlaced ridges between deep furrows, built of flaking layers and cracked across."""
    x = X + 5 * noise(rng, 50, 1.6, 2) + 1.6 * noise(rng, 9, 1.4, 3)
    y = Y + 9 * noise(rng, 24, 1, 3)
    ridges = scatter(rng, 40)
    ridge, inland = cells(ridges, x, y / 4.6)
    blocks = scatter(rng, 26)
    block, block_inland = cells(blocks, x * 0.62 + 37 * (ridge % 5), y * 0.8)
    flake, _ = cells(scatter(rng, 13), x + 2 * noise(rng, 6), y / 2.2)
    rise = step(-1, 13, inland) ** 0.8
    cracks = step(2.2, 0, block_inland) * step(-0.9, 0.6, noise(rng, 22))
    fibre, grain = noise(rng, 3.5, 7, 2), noise(rng, 3, 1.3, 2)
    layers = rise * (17 + rng.normal(0, 1.5, len(blocks))[block]) + 1.1 * noise(rng, 14, 2.5, 3)
    layers += 0.5 * np.sin(layers * 1.7)
    chips = rng.normal(size=flake.max() + 1)[flake]
    height = layers - 4.5 * cracks * rise + 0.7 * chips * rise + 0.45 * fibre + 0.22 * grain
    albedo = mix(colour("4a3424"), colour("85684e"), step(1, 11, layers))
    albedo = mix(albedo, colour("9c9080"), step(11, 20, height + 2.2 * noise(rng, 14, 2, 4)))
    lichen = step(0.9, 1.7, noise(rng, 26, 1.3, 5, 0.8)) * rise
    albedo = mix(albedo, colour("9aa283"), 0.55 * lichen)
    albedo = mottle(albedo, 0.11 * fibre + 0.12 * grain + 0.1 * chips - 0.5 * cracks)
    return Relief(albedo, ndimage.gaussian_filter(height, 0.6), 0.95 - 0.17 * rise + 0.025 * grain)


def bark_young(rng: Generator) -> Relief:
    """A smooth skin with pale lenticels and the first shallow splits."""
    x, y = X + 1.2 * noise(rng, 14, 2, 3), Y + 0.9 * noise(rng, 10, 1, 2)
    pores = np.zeros((SIDE, SIDE))
    for across, down in scatter(rng, 31, 10):
        reach = np.hypot((x - across) / rng.uniform(4, 13), (y - down) / rng.uniform(1.8, 3))
        pores = np.maximum(pores, step(1.25, 0.4, reach) * rng.uniform(0.5, 1))
    _, inland = cells(scatter(rng, 24), x + 3 * noise(rng, 30, 2), y / 6)
    splits = step(2.4, 0, inland) * step(-0.4, 1.2, noise(rng, 24, 3))
    fibre, rings, grain = noise(rng, 4, 8, 2), noise(rng, 26, 0.12, 2), noise(rng, 2.2, 1, 2)
    height = 1.1 * noise(rng, 34, 2.5, 2) + 3 * pores - 3.5 * splits + 0.25 * fibre + 0.07 * rings + 0.14 * grain
    albedo = mix(colour("7d6a54"), colour("90836d"), step(-1.2, 1.2, noise(rng, 36, 1.6, 5, 0.75)))
    albedo = mix(albedo, colour("a3a690"), 0.5 * step(0.9, 1.3, noise(rng, 24, 0.7, 5, 0.75)))
    albedo = mix(mix(albedo, colour("6b4a30"), 0.85 * splits), colour("c4a882"), 0.85 * pores)
    return Relief(mottle(albedo, 0.07 * fibre + 0.02 * rings + 0.08 * grain), height, 0.6 + 0.25 * pores)


def weave(rng: Generator) -> Relief:
    """Cane in two shades, each strand passing over two and under two."""
    pitch = 23.3
    x, y = X + 0.9 * noise(rng, 70) + 7, Y + 0.9 * noise(rng, 70) + 3
    layers = []
    for across, along, phase, code in ((x, y, 0, "d2aa6c"), (y, x, 1, "96602f")):
        strand, offset = np.divmod(across / pitch, 1)
        strand = strand.astype(int)
        section = 1 - ((offset - 0.5) / rng.uniform(0.41, 0.47, 64)[strand]) ** 2
        wave = np.cos((along / pitch - strand - 1 + phase) * np.pi / 2 + phase * np.pi)
        streaks = noise(rng, 2.2, 22, 2).T if phase else noise(rng, 2.2, 22, 2)
        height = np.where(section > 0, 5.5 * np.tanh(1.3 * wave) + 4 * section.clip(0) ** 0.5 + 0.2 * streaks, -14)
        shade = rng.normal(0, 0.11, 64)[strand] + 0.1 * streaks + 0.05 * noise(rng, 20, 1, 3)
        layers.append((mottle(colour(code), shade), height))
    (warp, warp_height), (weft, weft_height) = layers
    height = np.maximum(warp_height, weft_height)
    albedo = mix(mix(weft, warp, 1.0 * (warp_height > weft_height)), colour("24180e"), 1.0 * (height < -13))
    return Relief(albedo, ndimage.gaussian_filter(height, 0.6), 0.55 - 0.015 * height)


def bricks(rng: Generator) -> Relief:
    """Weathered clay bricks in running bond."""
    length, course = 118, 41
    row, down = np.divmod(Y + 13 + 0.6 * noise(rng, 60), course)
    shifts = rng.normal(0, 1.5, 32)[row.astype(int)] + row % 2 * length / 2
    column, along = np.divmod(X + 30 + shifts, length)
    brick = (row * 8 + column).astype(int)
    ends, sides = np.minimum(along, length - along), np.minimum(down, course - down)
    inland = 7 - np.hypot((7 - ends).clip(0), (7 - sides).clip(0)) - 3.2
    inland += 0.5 * noise(rng, 9, 1, 3) - 3 * step(1.3, 2.6, noise(rng, 13, 1, 3)) * step(12, 4, sides)
    clay, grain = step(-0.6, 0.8, inland), noise(rng, 2.2, 1, 2)
    pits = step(1.5, 2.6, noise(rng, 6, 0.6, 3, 0.7))
    palette = np.array([colour(code) for code in "a85538 b56644 96492f bd7550 8a4a3a a35c42 7a4236".split()])
    face = mottle(palette[rng.integers(len(palette), size=256)][brick], 0.15 * noise(rng, 26, 0.5, 5, 0.75))
    face = mix(face, colour("cdb49c"), 0.3 * step(0.5, 2.2, noise(rng, 24, 0.6, 5, 0.85)))
    albedo = mix(mottle(colour("b5ac9c"), 0.1 * grain + 0.1 * noise(rng, 20, 1, 3)), face, clay)
    height = step(-1, 3.5, inland) * (4.5 + rng.normal(0, 0.6, 256)[brick] - 1.5 * pits)
    height += 0.2 * grain + 0.4 * noise(rng, 14, 0.6, 3)
    return Relief(mottle(albedo, 0.09 * grain - 0.3 * pits * clay), height, 0.95 - 0.15 * clay)


def slates(rng: Generator) -> Relief:
    """Split roofing slates in broken bond, each course lying on the one below."""
    width, gauge = 76, 53
    row, down = np.divmod(Y + 20, gauge)
    column, along = np.divmod(X + 25 + rng.normal(0, 1.2, 32)[row.astype(int)] + row % 2 * width / 2, width)
    slate = (row * 10 + column).astype(int)
    sides, tail = np.minimum(along, width - along), gauge - down - rng.uniform(0, 2.5, 256)[slate]
    inland = 8 - np.hypot((8 - sides).clip(0), (8 - tail).clip(0)) - 1.3 + 0.45 * noise(rng, 8, 1, 3)
    stone, riven = step(-0.6, 0.8, inland), np.floor(1.2 * noise(rng, 30, 1.6, 4) + rng.normal(0, 3, 256)[slate] % 1)
    palette = np.array([colour(code) for code in "66707c 5b6470 737b84 6a6a78 56606a 7b8188 646e72".split()])
    face = mottle(palette[rng.integers(len(palette), size=256)][slate], 0.04 * riven + 0.06 * noise(rng, 2.2, 1, 2))
    face = mix(face, colour("a3a68c"), 0.45 * step(1.3, 2.6, noise(rng, 16, 1, 5, 0.85)))
    height = step(-1, 3, inland) * (2 + rng.uniform(6, 8, 256)[slate] * down / gauge + 0.25 * riven)
    return Relief(mix(0.3 * face, face, stone), height, 0.9 - 0.3 * stone)


def spots(rng: Generator) -> Relief:
    """A leopard's rosettes, drawn hair by hair. The hair lies down the picture."""
    x, y = X + 2.2 * noise(rng, 13, 1, 2), Y + 2.2 * noise(rng, 13, 1, 2)
    centres = scatter(rng, 64)
    heart, black = np.zeros((SIDE, SIDE)), np.zeros((SIDE, SIDE))
    for across, down in centres:
        radius, count, start = rng.uniform(16, 23), rng.integers(3, 6), rng.uniform(0, 7)
        place = (x - across) * rng.uniform(0.9, 1.1) + 1j * (y - down) * rng.uniform(0.9, 1.1)
        turn = np.angle(place * np.exp(1j * start))
        thickness = 4.6 + 3.6 * np.cos(count * turn + np.sin(turn + start)) - 6 * step(2.3, 3, abs(turn))
        heart = np.maximum(heart, step(radius + 2, radius - 4, abs(place)))
        black = np.maximum(black, step(0.5, 2, thickness + 1.5 - abs(abs(place) - radius)))
    for across, down in scatter(rng, 24):
        if np.hypot(*(centres - (across, down)).T).min() > 38:
            black = np.maximum(black, step(1, -1, np.hypot(x - across, y - down) - rng.uniform(3.5, 7.5)))
    coat = mix(colour("d7a862"), colour("e6c890"), step(-1.5, 1.5, noise(rng, 40, 1, 3)))
    coat = mix(mix(coat, colour("b0722f"), 0.9 * heart), colour("211711"), black) ** (1 / 2.2)
    lie, tufts = 0.16 * noise(rng, 36, 1, 3), noise(rng, 5, 3)
    canvas = Image.fromarray((coat * 215).astype(np.uint8)).resize((2 * SIDE, 2 * SIDE))
    pen = ImageDraw.Draw(canvas)
    for across, down in rng.uniform(-12, SIDE, (70000, 2)):
        root = max(int(down), 0), max(int(across), 0)
        angle, length = lie[root] + rng.normal(0, 0.13), rng.uniform(7, 15)
        shade = (coat[root] * 255 * (rng.normal(1, 0.09) + 0.03 * tufts[root]) + rng.normal(0, 4)).clip(0, 255)
        tip = across + length * np.sin(angle), down + length * np.cos(angle)
        pen.line([2 * across, 2 * down, 2 * tip[0], 2 * tip[1]], "#" + bytes(shade.astype(np.uint8)).hex(), 2)
    return Relief((np.asarray(canvas.reduce(2)) / 255) ** 2.2 * 0.9, 0.35 * tufts, np.full((SIDE, SIDE), 0.8))


def knot(rng: Generator) -> Relief:
    """The stump of a shed limb: cracked end grain inside a collar of wrinkled bark."""
    x, y = X - SIDE / 2 + 3 * noise(rng, 50, 1, 4), Y - SIDE / 2 + 3 * noise(rng, 50, 1, 4)
    radius = np.hypot(x, y / (1.08 + 0.22 * step(60, 220, np.hypot(x, y))))
    turn = (np.arctan2(x, -y) + np.pi) / (2 * np.pi) * (SIDE - 1)

    def polar(plane: Plane) -> Plane:
        left, right = (ndimage.map_coordinates(plane, [abs(turn - SIDE / 2) + n, radius], order=1) for n in (0, 250))
        return np.asarray(left + (right - left) * step(-25, 25, x))

    wrinkles, rays = polar(noise(rng, 12, 2.2, 3, 0.7)), polar(noise(rng, 90, 0.08, 2))
    wood, grain = step(78, 70, radius), noise(rng, 4, 1, 3)
    rings = np.sin(radius * 0.75 + noise(rng, 40))
    cracks = step(0.9, 1.8, rays + 0.15 * grain) * step(3, 14, radius)
    collar = np.exp(-(((radius - 108) / 32) ** 2))
    height = 30 * collar + 14 * step(200, 100, radius) + 0.6 * grain
    height += wood * (0.5 * rings - 8 * cracks) + (1 - wood) * (3.6 * wrinkles - 3 * cracks)
    height -= 12 * np.exp(-(((radius - 76) / 5) ** 2))
    bark = mottle(mix(colour("604830"), colour("978773"), step(-1.2, 1.2, wrinkles + collar - 0.4)), -0.4 * cracks)
    heartwood = mottle(mix(colour("4a3220"), colour("8a6a48"), step(0, 60, radius)), 0.17 * rings - 1.5 * cracks)
    albedo = mottle(mix(bark, heartwood, wood), 0.13 * grain)
    return Relief(albedo, height, 0.85 - 0.15 * wood, step(188, 145, radius + 4 * wrinkles))


def moss(rng: Generator) -> Relief:
    """Cushions of fine shoots, yellow at their tips and dark between them."""
    _, inland = cells(scatter(rng, 34), X + 5 * noise(rng, 16, 1, 3), Y + 5 * noise(rng, 16, 1, 3))
    _, in_shoot = cells(rng.uniform(-8, SIDE + 8, (7000, 2)), X + noise(rng, 3), Y + noise(rng, 3))
    cushions, shoots, grain = step(-6, 18, inland), step(0, 3, in_shoot), noise(rng, 2.2, 1, 2)
    albedo = mix(colour("46601c"), colour("7f9a30"), step(-1.6, 1.6, noise(rng, 40, 1, 4) + cushions - 0.5))
    albedo = mix(albedo, colour("7a6a34"), 0.6 * step(0.9, 2, noise(rng, 22, 1, 4, 0.8)))
    albedo = mix(albedo, colour("b2bc52"), 0.5 * shoots * cushions)
    height = 7 * cushions + 2 * shoots + 1.2 * noise(rng, 14, 1, 2) + 0.3 * grain
    return Relief(mottle(albedo, 0.16 * grain), height, 0.95 - 0.08 * shoots)


def snow(rng: Generator) -> Relief:
    """Settled snow: low drifts under a crust of grains."""
    drifts, grain = noise(rng, 60, 0.7, 4, 0.42), noise(rng, 2.6, 1, 2)
    albedo = mix(colour("d0d7e2"), colour("dfe1e6"), step(-1.5, 1.5, drifts))
    return Relief(mottle(albedo, 0.02 * grain), 3.5 * drifts + 0.2 * grain, 0.6 + 0.06 * grain)
