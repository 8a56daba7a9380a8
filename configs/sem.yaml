# Spectral elements: each part works on its own cells and sums at the Lobatto nodes that it shares.
#
#     mesh-partition -c sem.yaml -n PARTS MESH | mesh-lnodes > mesh.h5

partition:
  imbalance: 0.02        # a cell costs much, so balance matters more than the cut
  interior_first: true
ghost:
  layers: 0              # if mesh-ghost runs: the part's own cells, their nodes and boundaries
lnodes:
  degree: 7
  coords: true
