"""usage: mark_tenth.py MESH.h5 MARKS.txt

Marks the tenth of a file's linear tetrahedra whose centres have the least x. Prints their number,
and a bound on x that parts them from the others."""

import sys

import h5py
import numpy as np

with h5py.File(sys.argv[1]) as file:
    x = file["mesh/coords"][:, 0][file["mesh/cell2node/values"][...]].reshape(-1, 4).mean(axis=1)
bound = np.sort(x)[len(x) // 10 - 1:][:2].mean()
marked = np.flatnonzero(x < bound)
np.savetxt(sys.argv[2], marked, "%d 1")
print("marked", len(marked))
print(f"bound {bound:.17g}")
