# Cell-centred finite volumes: a flux across each face, from the cells on its two sides.
#
#     mesh-partition -c fv.yaml -n PARTS MESH | mesh-ghost | mesh-faces > mesh.h5

partition:
  interior_first: true   # these cells can be updated while the ghosts are on their way
ghost:
  layers: 1              # 2 computes gradients in the first ring, and saves exchanging them
  via: face
faces:
  store: [cell2cellFace]
