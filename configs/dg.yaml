# Discontinuous Galerkin: cells couple only through their faces. cell2face_orient lines up the
# quadrature points of the two sides.
#
#     mesh-partition -c dg.yaml -n PARTS MESH | mesh-ghost | mesh-faces > mesh.h5

partition:
  imbalance: 0.02        # a cell costs much, so balance matters more than the cut
  interior_first: true
ghost:
  layers: 1
  via: face
  complete_bnds: false   # boundary conditions act only on the faces of owned cells
faces:
  store: [cell2cellFace]
