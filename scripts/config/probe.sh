# shellcheck shell=bash disable=SC2154,SC2034,SC2004
# Whether a library works with given flags, and belongs with the MPI and the HDF5 already chosen.
# Test programs are linked and never run, since a login node may not be able to start MPI.
# A function that fails leaves its reason in $why, and sets $misfit if the library is there at all.

# The words of a command line that match a pattern, with a linker's option and its value as one.
words_like() {
    local word kept=() words line=${2//-Xlinker /-Wl,}
    line=${line//\"/}
    read -ra words <<<"${line//-Wl,-rpath -Wl,/-Wl,-rpath,}"
    for word in "${words[@]}"; do
        [[ ! $word =~ ^($1) ]] || kept+=("$word")
    done
    echo "${kept[*]-}"
}
compile_words() { words_like '-I|-D|-pthread' "$1"; }
link_words() { words_like '-L|-l|-Wl,|-pthread|/.*\.(a|so)$' "$1"; }

# The command line that a compiler's wrapper would run.
shown_by() { eval "$1 -show" 2>/dev/null </dev/null; }

# Flags go through a shell, as they do in make.
build_with() { LC_ALL=C sh -c "$1" >"$scratch/said" 2>&1 </dev/null; }

first_complaint() {
    { grep -m1 -E 'error|Error|undefined|cannot find|not found' "$scratch/said" ||
        grep -m1 '[a-z]' "$scratch/said"; } | sed -E "s/^.*([Ee]rror|ld|\)): (#error )?//; s|$scratch/||g"
}

# write_program NAME: a program that uses the library, and MPI and HDF5 as its users will.
write_program() {
    local unfit=${row[$1.unfit]-} macro dotted='' used=("$1") name header
    [[ $1 == mpi ]] || used=(mpi "$1")
    [[ ${row[$1.role]} != linked ]] || used=(mpi hdf5 "$1")
    printf '#include <%s>\n' stdint.h stdio.h
    for name in "${used[@]}"; do
        for header in ${row[$name.header]}; do
            echo "#include <$header>"
        done
    done
    echo "${row[$1.defines]-}"
    [[ -z $unfit ]] || printf '#if %s\n#error UNFIT\n#endif\n' "${unfit%%: *}"
    for macro in ${row[$1.version]-}; do
        dotted+="${dotted:+ \".\"} TEXT($macro)"
    done
    printf '#define QUOTE(x) #x\n#define TEXT(x) QUOTE(x)\nint main(void)\n{\n'
    for name in "${used[@]}"; do
        echo "    printf(\"%jx\", (uintmax_t)(uintptr_t)${row[$name.symbol]});"
    done
    printf '    return puts("version<" %s ">");\n}\n' "$dotted"
}

# loaded LIBS [OPTION]: what ldd says of the test program. Each line begins with a shared library.
loaded() {
    local path=${LD_LIBRARY_PATH-} flag
    for flag in ${setting[LDFLAGS]} $1; do
        [[ $flag != -L* ]] || path+=${path:+:}${flag#-L}
    done
    LD_LIBRARY_PATH=$path ldd "${@:2}" "$scratch/program" 2>&1
}

# is_complete NAME LIBS. Some wrappers tell the linker to overlook what a shared library lacks.
is_complete() {
    local lack
    [[ ${found[MPI_LIBS]-} == *allow-shlib-undefined* && ${row[$1.role]} == linked ]] || return 0
    lack=$(loaded "$2" -r | grep -m1 "undefined symbol.*/lib[^/]*$1")
    [[ -n $lack ]] || return 0
    misfit=yes why=${lack//$'\t'/ }
    return 1
}

# only_one WHAT PATTERN LIBRARIES
only_one() {
    local all
    mapfile -t all < <(grep -oE "^\s$2\.so\S*" <<<"$3" | tr -d '\t' | sort -u)
    ((${#all[@]} > 1)) || return 0
    misfit=yes why="it belongs to another $1: a program would load both ${all[0]} and ${all[1]}"
    return 1
}
one_mpi() { only_one MPI 'libmpi(ch|_(cray|gnu|intel|nvidia|amd|aocc|ibm|mt)[_0-9]*)?' "$1"; }
one_hdf5() { only_one HDF5 'libhdf5(_(serial|openmpi|mpich|mpi|parallel[_a-z0-9]*))?' "$1"; }

# Two MPIs may give their libraries one name, but each has its own mpi.h.
names_no_other_mpi() {
    local flag
    for flag in $(words_like -I "$1"); do
        [[ -n $mpi_header && -e ${flag#-I}/mpi.h ]] || continue
        cmp -s "${flag#-I}/mpi.h" "$mpi_header" && continue
        misfit=yes why="it belongs to another MPI, the one in ${flag#-I}"
        return 1
    done
}

# works NAME CFLAGS LIBS: on success, records the library as found.
works() {
    local name=$1 cflags=$2 libs=$3 libraries
    misfit=''
    names_no_other_mpi "$cflags" || return
    if [[ ${row[$name.role]} == linked ]]; then
        cflags="${found[HDF5_CFLAGS]-} $cflags" libs+=" ${found[HDF5_LIBS]-}"
    fi
    cflags="${found[MPI_CFLAGS]-} $cflags" libs+=" ${found[MPI_LIBS]-}"
    write_program "$name" >"$scratch/program.c"
    if ! build_with "${found[CC]} $cflags ${setting[CPPFLAGS]} ${setting[CFLAGS]} -O0 -g0 -w -MD \
        -MF $scratch/headers -o $scratch/program $scratch/program.c ${setting[LDFLAGS]} \
        -Wl,--no-as-needed $libs"; then
        explain_failure "$name"
        return 1
    fi
    libraries=$(loaded "$libs")
    one_mpi "$libraries" && is_complete "$name" "$libs" || return
    [[ ${row[$name.role]} == program ]] || one_hdf5 "$libraries" || return
    found[${name^^}_CFLAGS]=$2 found[${name^^}_LIBS]=$3
    version[$name]=$(LC_ALL=C grep -aoE -m1 'version<[0-9.]*>' "$scratch/program" |
        head -n1 | tr -dc 0-9.)
}

explain_failure() {
    why=$(first_complaint)
    if grep -q UNFIT "$scratch/said" && [[ $why != *'No such file'* ]]; then
        misfit=yes why=${row[$1.unfit]#*: }
    elif grep -q 'undefined.*ompi_' "$scratch/said"; then
        misfit=yes why='it belongs to another MPI, namely Open MPI'
    elif [[ $why == *undefined* ]]; then
        misfit=yes
    elif [[ ! $why =~ No\ such\ file|not\ found|cannot\ find ]]; then
        misfit=broken why="a test program does not build with it: $why"
    fi
}

# candidates NAME: lines of CFLAGS|LIBS, the likeliest first.
candidates() {
    local package ask=${setting[PKG_CONFIG]} cflags
    for package in ${row[$1.packages]-}; do
        cflags=$($ask --cflags "$package" 2>/dev/null) || continue
        echo "$cflags|$($ask --libs "$package")"
    done
    tr ';' '\n' <<<"${row[$1.guesses]-}"
}

# first_that_works NAME <CANDIDATES. What the user has named takes the place of its half of each.
# The reason given is that of the first candidate that is there but does not fit, unless one
# made the compiler complain, which tells more.
first_that_works() {
    local name=$1 cflags libs reason='' last='' line
    local -A tried
    while read -r line; do
        [[ -n $line ]] || continue
        read -r cflags <<<"${setting[${name^^}_CFLAGS]:-${line%%|*}}"
        read -r libs <<<"${setting[${name^^}_LIBS]:-${line#*|}}"
        [[ -z ${tried[$cflags|$libs]-} ]] || continue
        tried[$cflags|$libs]=yes
        works "$name" "$cflags" "$libs" && return
        [[ $misfit != broken ]] || reason=$why
        [[ -z $misfit ]] || reason=${reason:-$why}
        last=${last:-$why}
    done
    why=${reason:-it was not found (${last:-pkg-config does not know it})}
    return 1
}
