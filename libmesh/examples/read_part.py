#!/usr/bin/python3
"""Reads one part of a meshprep file with nothing but h5py, and describes it as JSON.

    mesh-partition -c advection.yaml -n 4 advection.geo | mesh-ghost > box.h5
    /usr/bin/python3 read_part.py box.h5 2

It reads the part's own slices, and the small tables of groups and transforms.
"""
import json
import sys
from dataclasses import dataclass

import h5py
import numpy as np


def span(bounds: h5py.Dataset, part: int) -> slice:
    """A part's rows, from a dataset with parts + 1 entries."""
    return slice(int(bounds[part]), int(bounds[part + 1]))


def ragged(group: h5py.Group, rows: slice, values: h5py.Dataset | None = None) -> list[np.ndarray]:
    """Some rows of a ragged array, or of a dataset that is parallel to its values."""
    offsets = group["offsets"][rows.start:rows.stop + 1]
    flat = (group["values"] if values is None else values)[offsets[0]:offsets[-1]]
    return np.split(flat, offsets - offsets[0])[1:-1]


@dataclass
class Layout:
    owned: int
    to_global: np.ndarray  # by local number: the owned entities, then the ghosts
    rows: slice  # of the tables of this kind
    send: dict[int, np.ndarray]  # local numbers, by peer
    recv: dict[int, np.ndarray]


def read_layout(group: h5py.Group, part: int) -> Layout:
    own = span(group["range"], part)
    ghosts = group["ghosts/values"][span(group["ghosts/offsets"], part)]
    entries = span(group["peers/offsets"], part)
    peers = group["peers/values"][entries].tolist()
    return Layout(owned=own.stop - own.start,
                  to_global=np.concatenate([np.arange(own.start, own.stop), ghosts]),
                  rows=span(group["start"], part),
                  send=dict(zip(peers, ragged(group["send"], entries))),
                  recv=dict(zip(peers, ragged(group["recv"], entries))))


def true_positions(file: h5py.File, cells: Layout, nodes: Layout) -> list[np.ndarray]:
    """The positions of each owned cell's nodes, with the periodic transforms applied."""
    ghost = file["ghost"]
    owned = slice(cells.rows.start, cells.rows.start + cells.owned)
    coords = ghost["coords"][nodes.rows]
    positions = [coords[row] for row in ragged(ghost["cell2node"], owned)]
    if "transforms" in file["mesh"]:
        transforms = list(enumerate(file["mesh/transforms"][:]))
        for x, bits in zip(positions, ragged(ghost["cell2node"], owned, ghost["cell2node_pbi"])):
            for i, matrix in reversed(transforms):
                moved = (bits >> i & 1).astype(bool)
                x[moved] = x[moved] @ matrix[:3, :3].T + matrix[:3, 3]
    return positions


def count_by_group(file: h5py.File, zones: np.ndarray) -> dict[str, int]:
    """How many of the elements with these zones are in each group. A zone is a set of groups."""
    mesh = file["mesh"]
    names = [name.decode() or str(tag) for name, tag in zip(mesh["group_name"], mesh["group_tag"])]
    counts: dict[str, int] = {}
    for zone, count in zip(*np.unique(zones, return_counts=True)):
        for group in ragged(mesh["zone2group"], slice(zone, zone + 1))[0]:
            counts[names[group]] = counts.get(names[group], 0) + int(count)
    return counts


def describe(file: h5py.File, part: int) -> dict[str, object]:
    ghost = file["ghost"]
    layouts = {kind: read_layout(ghost[kind], part) for kind in ("cell", "node", "bnd")}
    result: dict[str, object] = {
        kind: {"owned": layout.owned,
               "ghosts": len(layout.to_global) - layout.owned,
               "send": {peer: len(local) for peer, local in layout.send.items()},
               "recv": {peer: len(local) for peer, local in layout.recv.items()}}
        for kind, layout in layouts.items()}
    zones = [ghost[f"{kind}_zone"][layouts[kind].rows][:layouts[kind].owned]
             for kind in ("cell", "bnd")]
    result["groups"] = count_by_group(file, np.concatenate(zones))
    positions = true_positions(file, layouts["cell"], layouts["node"])
    if positions:
        x = np.concatenate(positions)
        result["box"] = [x.min(axis=0).tolist(), x.max(axis=0).tolist()]
    return result


def main() -> None:
    if len(sys.argv) < 3 or not all(word.isdigit() for word in sys.argv[2:]):
        sys.exit("usage: read_part.py FILE PART...")
    with h5py.File(sys.argv[1]) as file:
        if "ghost" not in file:
            sys.exit(f"read_part.py: error: {sys.argv[1]} has no ghosts; run mesh-ghost on it")
        for part in map(int, sys.argv[2:]):
            if part >= file.attrs["parts"]:
                sys.exit(f"read_part.py: error: {sys.argv[1]} has no part {part}")
            print(json.dumps(describe(file, part)))


if __name__ == "__main__":
    main()
