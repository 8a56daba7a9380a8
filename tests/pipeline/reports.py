"""Holds mesh-info's JSON against what h5py and VTK find."""
import json

import numpy as np


def report(path):
    with open(path, encoding="utf-8") as file:
        return json.load(file)


def same(found, expected):
    assert found == expected, f"{found} should be {expected}"


def close(found, expected, tolerance=2e-7):
    assert np.allclose(found, expected, 0, tolerance), f"{found} should be {expected}"


def rows(group):
    return np.split(group["values"][:], group["offsets"][1:-1])


def owned_rows(layout, adjacency):
    """Yields each part and the rows of what it owns."""
    all_rows = rows(adjacency)
    for part, count in enumerate(np.diff(layout["range"])):
        yield part, all_rows[layout["start"][part]:][:count]


def sides_of_faces(file):
    """The global cells of each face that is not split into finer ones."""
    layout, faces = file["ghost/cell"], file["faces"]
    ghosts, sides = rows(layout["ghosts"]), []
    for part, local in owned_rows(faces["face"], faces["face2cell"]):
        held = [*range(*layout["range"][part:part + 2]), *ghosts[part]]
        sides += [[held[c] if c >= 0 else -1 - c for c in row] for row in local]
    if "face2child" not in faces:
        return sides
    children = [row for _, local in owned_rows(faces["face"], faces["face2child"]) for row in local]
    return [row for row, split in zip(sides, children) if not len(split)]


def count_pieces(cells, sides):
    pieces = [{cell} for cell in cells]
    for row in sides:
        joined = [piece for piece in pieces if piece & set(row)]
        if joined:
            pieces = [piece for piece in pieces if piece not in joined] + [set().union(*joined)]
    return len(pieces)


def check_parts(file, info):
    starts, sides = file["mesh/cell_range"][:], sides_of_faces(file)
    parts = [set(np.searchsorted(starts, row, "right") - 1) for row in sides]
    layouts = {kind: file[f"ghost/{kind}"] for kind in ("cell", "node", "bnd")}
    layouts.update({kind: file["faces"][kind] for kind in ("face", "edge")})
    layouts.update({f"lnodes/{degree}": group["node"] for degree, group in file["lnodes"].items()})
    same(len(info["per_part"]), len(starts) - 1)
    for p, record in enumerate(info["per_part"]):
        cut = [others - {p} for others in parts if p in others and len(others) > 1]
        expected = {"part": p, "cut_faces": len(cut), "neighbours": len(set().union(*cut)),
                    "pieces": count_pieces(range(*starts[p:p + 2]), sides)}
        for kind in ("cell", "node", "bnd"):
            expected[f"{kind}s"] = np.diff(file[f"mesh/{kind}_range"])[p]
        for name, layout in layouts.items():
            expected[name] = {"owned": np.diff(layout["range"])[p],
                              "ghosts": len(rows(layout["ghosts"])[p]),
                              "peers": len(rows(layout["peers"])[p])}
        same(record, expected)
    same(info["faces"]["total"], file["faces/face/range"][-1])
    same(info["faces"]["cut"], sum(len(others) > 1 for others in parts))
    same(info["faces"]["boundary"], sum(len(row) == 1 for row in sides))
    same(info["disconnected_parts"], sum(record["pieces"] > 1 for record in info["per_part"]))
    close(info["balance"], np.diff(starts).max() / np.diff(starts).mean())


def check_counts(path, json_path):
    """The file has been through all stages."""
    import h5py
    info = report(json_path)
    with h5py.File(path) as file:
        mesh = file["mesh"]
        for kind in ("cell", "node", "bnd"):
            same(info[f"{kind}s"], len(mesh[f"{kind}_tag"]))
        same({s["type"]: s["cells"] for s in info["shapes"]},
             dict(zip(*np.unique(mesh["cell_type"], return_counts=True))))
        same(info["levels"], np.bincount(mesh.get("cell_level", [0] * info["cells"])).tolist())
        zones = rows(mesh["zone2group"])
        members = [g for kind in ("cell", "bnd", "wire") for z in mesh[f"{kind}_zone"][:]
                   for g in zones[z]]
        same(info["groups"], [
            {"name": name.decode(), "dim": dim, "tag": tag, "elements": members.count(g)}
            for g, (name, dim, tag) in enumerate(
                zip(mesh["group_name"], mesh["group_dim"], mesh["group_tag"]))])
        check_parts(file, info)


def check_quality_with_vtk(vtu, json_path):
    """The report lists every cell."""
    from exports import field, read_grid
    from vtkmodules.vtkFiltersVerdict import vtkMeshQuality as Verdict
    measures = {5: Verdict.TriangleScaledJacobian, 9: Verdict.QuadScaledJacobian,
                10: Verdict.TetScaledJacobian, 12: Verdict.HexScaledJacobian}
    grid, quality = read_grid(vtu), report(json_path)["quality"]
    values = [measures[grid.GetCellType(c)](grid.GetCell(c))
              for c in range(grid.GetNumberOfCells())]
    close([cell["value"] for cell in quality["worst"]], sorted(values))
    for cell in quality["worst"]:
        close(cell["value"], values[cell["cell"]])
        same((cell["tag"], cell["part"]),
             (field(grid, "tag")[cell["cell"]], field(grid, "part")[cell["cell"]]))
    close([quality["min"], quality["mean"]], [min(values), np.mean(values)])
    same(quality["histogram"], np.histogram(values, [-1, *np.arange(11) / 10])[0].tolist())
