---
partition:
  method: file
  file: &f 'p.txt'
  weights: {file: *f}
  imbalance: 0.1
  interior_first: true
ghost: {layers: &n 2, via: edge, complete_nodes: false, complete_bnds: !!bool true}
lnodes:
  degree: *n # again
