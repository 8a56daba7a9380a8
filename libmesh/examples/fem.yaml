# For fem.f90: two rings of ghost cells, and the nodes of the first ring only. The second ring then
# has real nodes, ghost nodes and missing ones.

ghost:
  chains: [cell2cell.cell2cell, cell2cell.cell2node]
  fem: fortran
