# Node-based finite volumes on the median dual: a flux along each edge at an owned node.
#
#     mesh-partition -c node-fv.yaml -n PARTS MESH | mesh-ghost | mesh-faces > mesh.h5

ghost:
  chains:
    - node2cell            # the cells that an owned node's control volume is cut from,
    - node2cell.cell2node  # their nodes
    - node2cell.cell2edge  # and their edges
    - node2bnd             # the boundary elements that close the control volume
    - node2bnd.bnd2node
  store: [node2cell, node2bnd]
faces:
  edges: true
  store: [node2edge]
