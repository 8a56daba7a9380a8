mesh:
  periodic:
    - {from: a, to: b}
    - {from: c, to: d, rotate: {axis: [0, 0, 1], center: [1, 0, 0], degrees: 45}}
    - {from: "e f", to: 7, translate: [0, 1.5D0, 0]}
  elevate: 2
  bisect: 1
  size: 0.1
refine:
  - {level: 2, sphere: {center: [0, 1, 0], radius: 0.5}}
  - {level: 1, box: {min: [0, 0, 0], max: [2, 2, 2]}}
  - {level: 3, group: a}
  - {octants: o.txt}
partition: {parts: 8, method: hilbert, weights: {prism: 2, a: 3}, reorder: rcm, seed: 1}
ghost:
  chains: [cell2cellFace.cell2node, node2cell.cell2edge]
  store: [node2bnd]
  fem: fortran
faces: {edges: true, store: [edge2face]}
lnodes: {degree: [2, -1], coords: no}
