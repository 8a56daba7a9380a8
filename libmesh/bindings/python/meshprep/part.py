"""One part of a meshprep file, in memory: meshprep/part.h."""
from __future__ import annotations

from ctypes import c_int64
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import call, decode, fetch, unchecked
from ._mirror import (Inline, Maybe, Mirror, Number, Pointer, Records, Table, Text, Value, pointers,
                      view)
from ._team import team_of
from .adjacency import Adjacency
from .base import Error, Kind, Mask, Reals
from .fem import Fem
from .geometry import Map
from .layout import Layout
from .lnodes import Lnodes
from .reference import MAX_NODES

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

    from .base import Path


class Count(Mirror, c_type="meshprep_count"):
    owned = Number()
    held = Number()


class Group(Mirror, c_type="meshprep_group"):
    name = Text()
    tag = Number(c_int64)
    dim = Number()


class Field(Mirror, c_type="meshprep_field"):
    """The user's data. `reals` and `integers` are flat, as in C, and one of them is None."""

    name = Text()
    on = Value(Kind)
    components = Number()
    rows = Number()
    reals = Maybe(Table(np.float64, lambda field: field.rows * field.components))
    integers = Maybe(Table(np.int64, lambda field: field.rows * field.components))

    @property
    def values(self) -> NDArray[Any]:
        """A row per held entity, and a column per component."""
        flat = self.integers if self.reals is None else self.reals
        return np.asarray(() if flat is None else flat).reshape(self.rows, self.components)


class Part(Mirror, c_type="meshprep_part"):
    """A part, with the members of meshprep_tables. One that the file lacks is None."""

    dim = Number()
    part = Number()
    parts = Number()
    cells = Inline(Count)
    faces = Inline(Count)
    edges = Inline(Count)
    nodes = Inline(Count)
    bnds = Inline(Count)
    spec = Text()
    chains = Maybe(Text())
    coords = Table(np.float64, lambda part: part.nodes.held, 3)
    cell_type = Table(np.int16, lambda part: part.cells.held)
    face_type = Maybe(Table(np.int16, lambda part: part.faces.held))
    bnd_type = Table(np.int16, lambda part: part.bnds.held)
    cell_tag = Maybe(Table(np.int64, lambda part: part.cells.held))
    node_tag = Maybe(Table(np.int64, lambda part: part.nodes.held))
    bnd_tag = Maybe(Table(np.int64, lambda part: part.bnds.held))
    cell_zone = Table(np.int32, lambda part: part.cells.held)
    bnd_zone = Table(np.int32, lambda part: part.bnds.held)
    cell_ring = Maybe(Table(np.int16, lambda part: part.cells.held))
    interior_count = Number()
    group_count = Number()
    groups = Records(Group, lambda part: part.group_count)
    zone2group = Pointer(Adjacency)
    group2node = Pointer(Adjacency)
    transform_count = Number()
    transforms = Table(np.float64, lambda part: part.transform_count, 4, 4)
    cell_tree = Maybe(Table(np.int64, lambda part: part.cells.owned))
    cell_level = Maybe(Table(np.int8, lambda part: part.cells.owned))
    cell_anchor = Maybe(Table(np.int32, lambda part: part.cells.owned, 3))
    cell2origin = Maybe(Pointer(Adjacency))
    global_cell2node = Maybe(Pointer(Adjacency))
    global_bnd2node = Maybe(Pointer(Adjacency))
    cell_depth = Maybe(Table(np.int8, lambda part: part.cells.owned))
    cell_path = Maybe(Table(np.int32, lambda part: part.cells.owned, 3))

    def __init__(self, path: Path, comm: Comm | None = None, *, index: int | None = None):
        """Collective: rank p of the world, or of `comm`, loads part p.

        With `index` it loads that one part instead, and needs neither mpi4py nor MPI_Init.
        """
        if index is None:
            team = team_of(comm)
            self._create("meshprep_part_load", team.handle, path, team=team)
        elif comm is None:
            self._create("meshprep_part_load_one", path, index)
        else:
            raise Error("give a communicator or an index, not both")
        self._struct = self._layout.from_address(unchecked("meshprep_part_tables", self))

    def count(self, kind: Kind) -> Count:
        counts = {Kind.CELL: self.cells, Kind.FACE: self.faces, Kind.EDGE: self.edges,
                  Kind.NODE: self.nodes, Kind.BND: self.bnds}
        if kind not in counts:
            raise Error("a part has cells, faces, edges, nodes and boundary elements")
        return counts[kind]

    def layout(self, kind: Kind) -> Layout:
        return self._borrow(Layout, "meshprep_part_layout", kind)

    def adjacency(self, name: str) -> Adjacency:
        """By its name in the file, such as "face2cell": a row per held entity, in local numbers."""
        return self._borrow(Adjacency, "meshprep_part_adjacency", name)

    def group(self, kind: Kind, group: str | int) -> Mask:
        """Says of each held cell, boundary element or node whether it is in the group."""
        member = np.empty(self.count(kind).held, bool)
        call("meshprep_part_group", self, kind, str(group), member)
        return member

    @property
    def fields(self) -> list[str]:
        """Their names."""
        count, names = fetch("meshprep_part_fields", self)
        return [decode(name) for name in pointers(names, count)]

    def field(self, name: str) -> Field:
        return self._borrow(Field, "meshprep_part_field", name)

    def positions(self, kind: Kind, entity: int) -> Reals:
        """The true positions of an entity's nodes, with the periodic transforms applied."""
        positions = np.full((MAX_NODES, 3), np.nan)
        call("meshprep_part_positions", self, kind, entity, MAX_NODES, positions)
        return positions[:len(self.adjacency(f"{Kind(kind).name.lower()}2node")[entity])].copy()

    def map(self, at: ArrayLike, first: int = 0, count: int | None = None,
            kind: Kind = Kind.CELL) -> Map:
        """The maps of `count` entities at the same reference points; by default, of those owned."""
        if count is None:
            count = max(self.count(kind).owned - first, 0)
        return Map(self, kind, first, count, at)

    @property
    def degrees(self) -> list[int]:
        """Of the numberings that the file stores."""
        count, degrees = fetch("meshprep_part_degrees", self)
        return view(self._owner, degrees, np.intc, count).tolist()

    def lnodes(self, degree: int) -> Lnodes:
        """A numbering that the file stores. Lnodes(part, degree) computes any."""
        lnodes = self._borrow(Lnodes, "meshprep_part_lnodes", degree)
        lnodes._part = self
        return lnodes

    def fem(self) -> Fem:
        return self._borrow(Fem, "meshprep_part_fem")
