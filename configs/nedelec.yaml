# Nedelec edge elements. A part has every cell round its edges, so it can assemble their rows.
# cell2edge_orient gives the sign of each basis function.
#
#     mesh-partition -c nedelec.yaml -n PARTS MESH | mesh-ghost | mesh-faces > mesh.h5

ghost:
  chains:
    - edge2cell
    - edge2cell.cell2edge
    - edge2cell.cell2face  # for the unknowns on faces, from the second order on
    - edge2cell.cell2node
    - cell2edge.edge2bnd   # a conducting wall fixes every edge that lies on it
    - cell2edge.edge2bnd.bnd2node
faces:
  edges: true
  store: [edge2cell, node2edge]   # node2edge is the discrete gradient's pattern
