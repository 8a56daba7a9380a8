"""usage: exodus.py IN.msh OUT.exo

Writes a mesh's tetrahedra, in the input's order, as Exodus II with 64-bit offsets and number maps,
which is how Cubit saves them."""

import sys

import meshio
import netCDF4
import numpy

mesh = meshio.read(sys.argv[1], file_format="gmsh")
cells = mesh.get_cells_type("tetra")
with netCDF4.Dataset(sys.argv[2], "w", format="NETCDF3_64BIT_OFFSET") as file:
    file.set_fill_off()
    lengths = {"num_dim": 3, "num_nodes": len(mesh.points), "num_elem": len(cells),
               "num_el_blk": 1, "num_el_in_blk1": len(cells), "num_nod_per_el1": 4}
    for name, length in lengths.items():
        file.createDimension(name, length)
    connect = file.createVariable("connect1", "i4", ("num_el_in_blk1", "num_nod_per_el1"))
    connect.elem_type = "TETRA"
    connect[:] = cells + 1
    for name, dimension in [("eb_prop1", "num_el_blk"), ("node_num_map", "num_nodes"),
                            ("elem_num_map", "num_elem")]:
        file.createVariable(name, "i4", dimension)[:] = 1 + numpy.arange(lengths[dimension])
    for axis, values in zip("xyz", mesh.points.T):
        file.createVariable("coord" + axis, "f8", "num_nodes")[:] = values
