"""usage: dolfinx_refine.py MESH.xdmf BOUND

Has DOLFINx read a mesh, and then refine and redistribute it. It halves all edges of the cells whose
centres have an x below the bound. Prints the seconds of the second step, and what it counted."""

import sys
import time

import dolfinx
import numpy as np
from mpi4py import MPI

world = MPI.COMM_WORLD
with dolfinx.io.XDMFFile(world, sys.argv[1], "r") as file:
    mesh = file.read_mesh(ghost_mode=dolfinx.mesh.GhostMode.none, name="Grid")
owned = np.arange(mesh.topology.index_map(3).size_local, dtype=np.int32)
marked = owned[dolfinx.mesh.compute_midpoints(mesh, 3, owned)[:, 0] < float(sys.argv[2])]
mesh.topology.create_entities(1)
edges = dolfinx.mesh.compute_incident_entities(mesh, marked, 3, 1)
world.Barrier()
start = time.perf_counter()
refined = dolfinx.mesh.refine(mesh, edges, redistribute=True)
world.Barrier()
seconds = time.perf_counter() - start
marked_count = world.allreduce(len(marked))
if world.rank == 0:
    print(f"seconds {seconds:.3f}")
    print("marked", marked_count)
    print("cells", refined.topology.index_map(3).size_global)
