"""Reads files as the add-on does: whole, wrongly named and cut short. decode_files.py -- FOLDER FILE..."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent))
from kit import addon  # noqa: E402


def read(path):
    try:
        return addon("scene.pictures").read(path)
    except addon("engine").Error as error:
        return str(error)


folder, *paths = map(Path, sys.argv[sys.argv.index("--") + 1:])
for path in paths:
    data = path.read_bytes()
    renamed, cut = folder / ("renamed.png" if path.suffix == ".jpg" else "renamed.jpg"), folder / f"cut{path.suffix}"
    renamed.write_bytes(data)
    cut.write_bytes(data[:len(data) * 2 // 3])
    np.savez(folder / f"{path.name}.npz", whole=read(path), renamed=read(renamed), cut=read(cut))
