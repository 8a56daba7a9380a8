# shellcheck shell=bash
# The table of all that meshprep is built with. A row NAME is all it takes for WITHOUT=NAME,
# NAME_CFLAGS and NAME_LIBS, HAS_NAME in make, MESH_HAS_NAME and MESH_FEATURE_NAME in C (see
# libmesh/core/base/feature.h), and a line of `make config` and of --version.
#
#   title     what people call it
#   role      required  there is no build without it
#             linked    goes into the commands, and never into libmesh
#             program   goes into a reader's program alone, and so may bring another HDF5
#             other     has a function find_NAME in special.sh, and no libraries for C
#   header    the test program includes these,
#   defines   holds this code,
#   symbol    links this function,
#   version   and takes the version from these macros
#   unfit     a preprocessor condition under which it is of no use, a colon, and the reason
#   packages  its names for pkg-config
#   guesses   what to try after those, as CFLAGS|LIBS, with ; between them
#   debian    the package that has it
#   gives     what is lost without it

library mpi title=MPI role=required header=mpi.h symbol=MPI_Init \
    version='MPI_VERSION MPI_SUBVERSION' unfit='MPI_VERSION < 3: it is older than MPI 3' \
    packages='mpi-c ompi-c mpich' debian=libopenmpi-dev

library hdf5 title='parallel HDF5' role=required header=hdf5.h symbol=H5Pset_fapl_mpio \
    version='H5_VERS_MAJOR H5_VERS_MINOR H5_VERS_RELEASE' \
    unfit='!defined H5_HAVE_PARALLEL: it is a serial HDF5' \
    packages='hdf5-mpi hdf5-openmpi hdf5-mpich hdf5' guesses='|-lhdf5;|' \
    debian='libhdf5-openmpi-dev or libhdf5-mpich-dev'

library yaml title=libyaml role=required header=yaml.h symbol=yaml_parser_initialize \
    packages=yaml-0.1 guesses='|-lyaml' debian=libyaml-dev

# From 5.2 on, METIS leaves it to its users to link GKlib.
library metis title=METIS role=linked header=metis.h symbol=METIS_PartGraphKway \
    version='METIS_VER_MAJOR METIS_VER_MINOR METIS_VER_SUBMINOR' \
    unfit='!defined IDX_MAX: its metis.h is the imitation from Scotch, or older than METIS 5' \
    packages=metis guesses='|-lmetis;|-lmetis -lGKlib -lm' debian=libmetis-dev \
    gives='method metis, and fewer cut faces from the default method'

# A static Scotch needs the libraries for its compressed files.
library scotch title=PT-Scotch role=linked header=ptscotch.h symbol=SCOTCH_dgraphPart \
    version='SCOTCH_VERSION SCOTCH_RELEASE SCOTCH_PATCHLEVEL' \
    unfit='SCOTCH_VERSION < 6: it is older than Scotch 6' packages=ptscotch \
    guesses='|-lptscotch -lscotch;-I/usr/include/scotch|-lptscotch -lscotch;
        |-lptscotch -lscotch -lm -pthread;|-lptscotch -lscotch -lz -lm -pthread' \
    defines='void SCOTCH_errorPrint(const char *const s, ...) {}
        void SCOTCH_errorPrintW(const char *const s, ...) {}' \
    debian=libptscotch-dev gives='method scotch'

library zlib title=zlib role=linked header=zlib.h symbol=inflate \
    version='ZLIB_VER_MAJOR ZLIB_VER_MINOR ZLIB_VER_REVISION' packages=zlib guesses='|-lz' \
    debian=zlib1g-dev gives='files under gzip, and most compressed VTU files'

library lzma title=liblzma role=linked header=lzma.h symbol=lzma_stream_buffer_decode \
    version='LZMA_VERSION_MAJOR LZMA_VERSION_MINOR LZMA_VERSION_PATCH' packages=liblzma \
    guesses='|-llzma' debian=liblzma-dev gives='VTU files that are compressed with LZMA'

library expat title=Expat role=linked header=expat.h symbol=XML_ParserCreate \
    version='XML_MAJOR_VERSION XML_MINOR_VERSION XML_MICRO_VERSION' packages=expat \
    guesses='|-lexpat' debian=libexpat1-dev gives='VTU, PVTU and XDMF files'

library netcdf title=netCDF role=program header=netcdf.h symbol=nc_open packages=netcdf \
    guesses='|-lnetcdf' debian=libnetcdf-dev gives='Exodus II files'

library gmsh title=Gmsh role=program header=gmshc.h symbol=gmshInitialize \
    version='GMSH_API_VERSION_MAJOR GMSH_API_VERSION_MINOR' \
    unfit='GMSH_API_VERSION_MAJOR != 4 || GMSH_API_VERSION_MINOR < 8: it is not Gmsh 4.8 to 4.x' \
    packages=gmsh guesses='|-lgmsh' debian=libgmsh-dev gives='.geo, STEP and BREP files'

library cgns title=CGNS role=program header=cgnslib.h symbol=cg_open version=CGNS_DOTVERS \
    packages=cgns guesses='|-lcgns' debian=libcgns-dev gives='CGNS files'

library openmp title=OpenMP role=other header=omp.h symbol=omp_get_num_procs \
    debian='gcc or libomp-dev' gives='threads within a rank'

library fortran title=Fortran role=other debian=gfortran gives='the Fortran binding'

library python title=Python role=other debian=python3 gives='the Python binding'
