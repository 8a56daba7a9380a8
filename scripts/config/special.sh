# shellcheck shell=bash disable=SC2154,SC2034
# The rows of the table that take more than trying their flags.

# HDF5's wrapper would put its HDF5 into every program, even those that must have another. So the
# compiler behind it is used, and its flags are taken as HDF5's.
unwrap_h5cc() {
    local shown
    [[ ${found[CC]} =~ (^|/)h5p?cc[^/]*$ ]] || return 0
    shown=$(shown_by "${found[CC]} -shlib") && [[ $shown == *hdf5* ]] || return 0
    found[CC]=${shown%% -*}
    hdf5_of_wrapper=$(flags_in "$shown")
}

flags_in() { echo "$(compile_words "$1")|$(link_words "$1")"; }

# A compiler that builds an MPI program unaided is a wrapper, and decides. Its flags are still
# noted, for the pkg-config and CMake files.
find_mpi() {
    local shown
    if works mpi '' ''; then
        shown=$(flags_in "$(shown_by "${found[CC]}")")
        note_mpi_header
        first_that_works mpi < <(printf '%s\n' "$shown" '|') || return
        wrapper=$(words_like '[^-]' "${found[CC]}")
        wrapper=${wrapper##* }
    else
        first_that_works mpi < <(candidates mpi && flags_in "$(shown_by mpicc)") || return
        note_mpi_header
    fi
    describe_mpi
    found[MPIEXEC]=${setting[MPIEXEC]:-$(mpi_tools mpiexec mpirun | head -n1)}
}

note_mpi_header() { mpi_header=$(grep -oE '[^ ]*/mpi\.h' "$scratch/headers" | head -n1); }

describe_mpi() {
    local release
    release=$(awk '$1 == "#define" && $2 ~ /^OMPI_(MAJOR|MINOR|RELEASE)_VERSION$/ { print $3 }' \
        "$mpi_header" | paste -sd.)
    if [[ -n $release ]]; then
        found[MPI_FAMILY]=openmpi row[mpi.title]='Open MPI' version[mpi]=$release
    elif release=$(grep -E '^#define MPICH_VERSION ' "$mpi_header"); then
        found[MPI_FAMILY]=mpich row[mpi.title]=MPICH version[mpi]=$(cut -d'"' -f2 <<<"$release")
    fi
}

# mpi_tools NAME...: the programs of those names, with those of the chosen MPI first. They lie
# beside its wrapper or its headers; where MPIs share a folder, they have a suffix.
mpi_tools() {
    local place suffix name folders=("${mpi_header%/*}/../bin/" '') path
    if path=$(command -v "$wrapper"); then
        folders=("${path%/*}/" "${folders[@]}")
    fi
    for place in "${folders[@]}"; do
        for suffix in ".${found[MPI_FAMILY]-}" ''; do
            for name; do
                command -v "$place$name$suffix"
            done
        done
    done | awk '!seen[$0]++'
}

find_hdf5() {
    local tool
    if [[ -n $hdf5_of_wrapper ]]; then
        first_that_works hdf5 <<<"$hdf5_of_wrapper"
        return
    fi
    first_that_works hdf5 < <(candidates hdf5) && return
    local reason=$why
    first_that_works hdf5 < <(for tool in $(mpi_tools h5pcc); do
        flags_in "$(shown_by "$tool -shlib")"
    done) || { why=$reason && false; }
}

find_openmp() {
    local flag=${setting[OPENMP]--fopenmp}
    detail[openmp]=$flag
    why='OPENMP is empty'
    [[ -n $flag ]] && works openmp "$flag" "$flag" && found[OPENMP]=$flag
}

# MPI's wrapper knows the compiler that its modules were made by, and where they are. A wrapper
# that does not tell, such as Cray's ftn, is the compiler itself.
fortran_works() {
    local shown compiler flags libs
    shown=$(shown_by "$1") || shown=$(command -v "$1") || shown=gfortran
    compiler=${setting[FC]:-${shown%% *}}
    flags=${setting[MPI_FFLAGS]:-$(words_like -I "$shown")}
    libs=${setting[MPI_FORTRAN_LIBS]:-$(words_like '-L|-lmpi|-Wl,-rpath,' "$shown")}
    names_no_other_mpi "$flags" || return
    if ! build_with "$compiler $flags -o $scratch/program libmesh/bindings/fortran/probe/mpi_f08.f90 \
        -Wl,--no-as-needed $libs ${found[MPI_LIBS]}"; then
        why="$compiler cannot use the module mpi_f08 ($(first_complaint))"
        return 1
    fi
    one_mpi "$(loaded "$libs ${found[MPI_LIBS]}")" || return
    found[FC]=$compiler found[MPI_FFLAGS]=$flags found[MPI_FORTRAN_LIBS]=$libs
    detail[fortran]="$compiler $flags $libs"
}

find_fortran() {
    local tools tool reason=''
    mapfile -t tools < <(mpi_tools mpifort mpif90 ftn)
    [[ -z ${setting[MPIFC]-} && ${#tools[@]} != 0 ]] || tools=("${setting[MPIFC]:-mpifort}")
    for tool in "${tools[@]}"; do
        fortran_works "$tool" && return
        reason=${reason:-$why}
    done
    why=$reason
    return 1
}

find_python() {
    why="there is no ${setting[PYTHON]}"
    detail[python]=$(command -v "${setting[PYTHON]}")
}
