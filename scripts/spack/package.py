"""A recipe for Spack 1.0 or later. UNTESTED: it follows Spack's manual, and has never been run.

Copy it to packages/meshprep/package.py in a repository of your own (see `spack repo create`).
Then, in meshprep's sources:

    spack dev-build meshprep@1.0.0 +gmsh ^mpich
"""
from __future__ import annotations

from spack.package import depends_on, variant, version
from spack_repo.builtin.build_systems.makefile import MakefilePackage

# The names that WITHOUT takes, each of which is a variant too. A library has its package here.
LIBRARIES = {"metis": "metis", "scotch": "scotch", "gmsh": "gmsh", "cgns": "cgns",
             "netcdf": "netcdf-c", "expat": "expat", "zlib": "zlib-api", "lzma": "xz"}
OPTIONAL = (*LIBRARIES, "openmp", "fortran", "python")


class Meshprep(MakefilePackage):
    """Prepares meshes for parallel PDE solvers: parts, ghosts, faces and high-order numbering."""

    # There is no address to fetch from.
    manual_download = True
    version("1.0.0")

    variant("metis", default=True, description="Method metis, and a smaller default cut")
    variant("scotch", default=False, description="Method scotch")
    variant("gmsh", default=False, description="Read .geo, STEP and BREP files")
    variant("cgns", default=True, description="Read CGNS files")
    variant("netcdf", default=True, description="Read Exodus II files")
    variant("expat", default=True, description="Read VTU and XDMF files")
    variant("zlib", default=True, description="Read files under gzip, and compressed VTU")
    variant("lzma", default=True, description="Read VTU that is compressed with LZMA")
    variant("openmp", default=True, description="Threads within a rank")
    variant("fortran", default=True, description="The Fortran binding")
    variant("python", default=False, description="The Python binding")

    depends_on("c", type="build")
    depends_on("fortran", type="build", when="+fortran")
    depends_on("pkgconfig", type="build")
    depends_on("mpi@3:")
    depends_on("hdf5@1.10: +mpi +shared")
    depends_on("libyaml")
    depends_on("metis@5:", when="+metis")
    depends_on("scotch@6: +mpi ~metis", when="+scotch")
    depends_on("gmsh@4.8:4 +shared", when="+gmsh")
    depends_on("cgns@3.4:", when="+cgns")
    depends_on("netcdf-c", when="+netcdf")
    depends_on("expat", when="+expat")
    depends_on("zlib-api", when="+zlib")
    depends_on("xz", when="+lzma")
    depends_on("python@3.9:", type=("build", "run"), when="+python")
    depends_on("py-numpy", type="run", when="+python")
    depends_on("py-mpi4py", type="run", when="+python")

    def settings(self) -> list[str]:
        spec = self.spec
        left_out = [name for name in OPTIONAL if spec.satisfies(f"~{name}")]
        words = [f"CC={spec['mpi'].mpicc}", f"WITHOUT={' '.join(left_out)}"]
        # A library that is named is an error if it does not fit, and is not just left out.
        for name, package in LIBRARIES.items():
            if name not in left_out:
                words.append(f"{name.upper()}_CFLAGS=-I{spec[package].prefix.include}")
        if "openmp" not in left_out:
            words.append(f"OPENMP={self.compiler.openmp_flag}")
        if "fortran" not in left_out:
            words.append(f"MPIFC={spec['mpi'].mpifc}")
        if "python" not in left_out:
            python = spec["python"]
            words.append(f"PYTHON={python.command.path}")
            words.append(f"PYTHONDIR={self.prefix.join(python.package.purelib)}")
        return words

    @property
    def build_targets(self) -> list[str]:
        return ["all", *self.settings()]

    @property
    def install_targets(self) -> list[str]:
        return ["install", f"PREFIX={self.prefix}", *self.settings()]
