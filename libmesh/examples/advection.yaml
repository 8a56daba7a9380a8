# For advection.c: the cells across each face, and nothing more.

mesh:
  periodic:
    - {from: west, to: east}
    - {from: south, to: north}
partition:
  interior_first: true
ghost:
  via: face
  complete_nodes: false
