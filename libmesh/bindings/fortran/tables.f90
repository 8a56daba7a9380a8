! The tables of part.h: counts, and the arrays that have a row per entity.
module meshprep_tables_m
    use, intrinsic :: iso_c_binding
    use meshprep_adjacency_m
    use meshprep_arrays_m
    use meshprep_base_m
    use meshprep_structs_m
    implicit none
    private
    public :: meshprep_count, meshprep_group, meshprep_tables, read_tables

    type :: meshprep_count
        integer(meshprep_local) :: owned = 0, held = 0
    end type

    type :: meshprep_group
        character(:), allocatable :: name
        integer(c_int64_t) :: tag = 0
        integer :: dim = 0
    end type

    type :: meshprep_tables
        integer :: dim = 0, part = 0, parts = 0
        type(meshprep_count) :: cells, faces, edges, nodes, bnds
        character(:), allocatable :: spec, chains
        real(c_double), pointer, contiguous :: coords(:, :) => null()
        integer(c_int16_t), pointer, contiguous :: cell_type(:) => null(), face_type(:) => null()
        integer(c_int16_t), pointer, contiguous :: bnd_type(:) => null(), cell_ring(:) => null()
        integer(c_int64_t), pointer, contiguous :: cell_tag(:) => null(), node_tag(:) => null()
        integer(c_int64_t), pointer, contiguous :: bnd_tag(:) => null()
        integer(meshprep_local), allocatable :: cell_zone(:), bnd_zone(:)
        integer(meshprep_local) :: interior_count = 0
        integer :: group_count = 0
        type(meshprep_group), allocatable :: groups(:)
        type(meshprep_adjacency) :: zone2group, group2node
        integer :: transform_count = 0
        real(c_double), pointer, contiguous :: transforms(:, :, :) => null()
        integer(meshprep_global), allocatable :: cell_tree(:)
        integer(c_int8_t), pointer, contiguous :: cell_level(:) => null()
        integer(c_int32_t), pointer, contiguous :: cell_anchor(:, :) => null()
        type(meshprep_adjacency) :: cell2origin, global_cell2node, global_bnd2node
        integer(c_int8_t), pointer, contiguous :: cell_depth(:) => null()
        integer(c_int32_t), pointer, contiguous :: cell_path(:, :) => null()
    end type

contains

    subroutine read_tables(c, t)
        type(c_tables), intent(in) :: c
        type(meshprep_tables), intent(out) :: t
        t%dim = c%dim
        t%part = c%part
        t%parts = c%parts
        t%cells = meshprep_count(c%cells%owned, c%cells%held)
        t%faces = meshprep_count(c%faces%owned, c%faces%held)
        t%edges = meshprep_count(c%edges%owned, c%edges%held)
        t%nodes = meshprep_count(c%nodes%owned, c%nodes%held)
        t%bnds = meshprep_count(c%bnds%owned, c%bnds%held)
        t%interior_count = c%interior_count
        t%transform_count = c%transform_count
        call copy_text(c%spec, t%spec)
        call copy_text(c%chains, t%chains)
        call point_to_data(c, t)
        call read_groups(c, t)
        call copy_indices(c%cell_tree, wide(c%cells%owned), t%cell_tree)
        call read_adjacency(c%cell2origin, t%cell2origin)
        call read_adjacency(c%global_cell2node, t%global_cell2node)
        call read_adjacency(c%global_bnd2node, t%global_bnd2node)
    end subroutine

    subroutine point_to_data(c, t)
        type(c_tables), intent(in) :: c
        type(meshprep_tables), intent(inout) :: t
        if (c_associated(c%coords)) call c_f_pointer(c%coords, t%coords, [3, c%nodes%held])
        if (c_associated(c%cell_type)) call c_f_pointer(c%cell_type, t%cell_type, [c%cells%held])
        if (c_associated(c%face_type)) call c_f_pointer(c%face_type, t%face_type, [c%faces%held])
        if (c_associated(c%bnd_type)) call c_f_pointer(c%bnd_type, t%bnd_type, [c%bnds%held])
        if (c_associated(c%cell_tag)) call c_f_pointer(c%cell_tag, t%cell_tag, [c%cells%held])
        if (c_associated(c%node_tag)) call c_f_pointer(c%node_tag, t%node_tag, [c%nodes%held])
        if (c_associated(c%bnd_tag)) call c_f_pointer(c%bnd_tag, t%bnd_tag, [c%bnds%held])
        if (c_associated(c%cell_ring)) call c_f_pointer(c%cell_ring, t%cell_ring, [c%cells%held])
        if (c_associated(c%transforms)) &
            call c_f_pointer(c%transforms, t%transforms, [4, 4, c%transform_count])
        if (c_associated(c%cell_level)) &
            call c_f_pointer(c%cell_level, t%cell_level, [c%cells%owned])
        if (c_associated(c%cell_anchor)) &
            call c_f_pointer(c%cell_anchor, t%cell_anchor, [3, c%cells%owned])
        if (c_associated(c%cell_depth)) &
            call c_f_pointer(c%cell_depth, t%cell_depth, [c%cells%owned])
        if (c_associated(c%cell_path)) &
            call c_f_pointer(c%cell_path, t%cell_path, [3, c%cells%owned])
    end subroutine

    subroutine read_groups(c, t)
        type(c_tables), intent(in) :: c
        type(meshprep_tables), intent(inout) :: t
        type(c_group), pointer :: groups(:)
        integer :: g
        t%group_count = c%group_count
        allocate (t%groups(c%group_count))
        if (c%group_count > 0) call c_f_pointer(c%groups, groups, [c%group_count])
        do g = 1, c%group_count
            call copy_text(groups(g)%name, t%groups(g)%name)
            t%groups(g)%tag = groups(g)%tag
            t%groups(g)%dim = groups(g)%dim
        end do
        call copy_indices(c%cell_zone, wide(c%cells%held), t%cell_zone)
        call copy_indices(c%bnd_zone, wide(c%bnds%held), t%bnd_zone)
        call read_adjacency(c%zone2group, t%zone2group)
        call read_adjacency(c%group2node, t%group2node)
    end subroutine
end module
