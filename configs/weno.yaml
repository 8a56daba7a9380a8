# WENO and other finite volumes with wide stencils. /ghost/cell_ring tells the rings apart:
# reconstruct in the owned cells and ring 1, from stencils two rings deep.
#
#     mesh-partition -c weno.yaml -n PARTS MESH | mesh-ghost | mesh-faces > mesh.h5

ghost:
  layers: 3
  via: node
  store: [cell2cell]       # to grow the central stencil
faces:
  store: [cell2cellFace]   # to grow the one-sided ones
