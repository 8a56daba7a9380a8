#!/bin/bash
# usage: [PARTS=4 SOLVER='mpirun -n 4 python3'] bash adaptive_poisson.sh adaptive|uniform STEPS
#
# Solves, marks and refines, again and again, in the working directory. With N unknowns, the error
# falls as 1/N if the marks choose the cells, which is the best that quadratic elements can do. If
# all cells are refined, the inner corner holds it to the cube root of that.
set -euo pipefail
[[ $# == 2 && $1 =~ ^(adaptive|uniform)$ ]] || { sed -n 's/^# usage/usage/p' "$0" >&2; exit 2; }
example=${0%.sh}
read -ra solver <<<"${SOLVER:-python3}"
prepare=(mesh-prepare -q -n "${PARTS:-1}" -o lshape.h5)

"${prepare[@]}" "$example.geo"
for ((step = 1; ; step++)); do
    "${solver[@]}" "$example.py" lshape.h5 marks.txt
    ((step < $2)) || break
    if [[ $1 == adaptive ]]; then
        echo 'refine: [{marks: marks.txt}]' >refine.yaml
    else
        echo "refine: [{level: $step}]" >refine.yaml
    fi
    "${prepare[@]}" -c refine.yaml lshape.h5
done
