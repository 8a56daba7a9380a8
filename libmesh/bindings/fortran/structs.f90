! The structures of the public headers, member for member: c_layout mirrors meshprep_layout, and so
! on. tests/fortran/mirror.py holds them to the headers. Users get the types of the other modules.
module meshprep_structs_m
    use, intrinsic :: iso_c_binding
    implicit none

    type, bind(c) :: c_adjacency
        integer(c_int) :: from, to
        integer(c_int32_t) :: rows, absent_count
        type(c_ptr) :: offsets, local, global, absent, flags
    end type

    ! Without the last member, whose type depends on the MPI; glue.c reads that.
    type, bind(c) :: c_layout
        integer(c_int) :: kind, part, parts
        integer(c_int32_t) :: owned, held
        integer(c_int64_t) :: first, total
        type(c_ptr) :: range, ghosts
        integer(c_int) :: peer_count
        type(c_ptr) :: peers
        type(c_adjacency) :: send, recv
    end type

    type, bind(c) :: c_message
        integer(c_int) :: part
        integer(c_int32_t) :: count
        type(c_ptr) :: entities, values
    end type

    type, bind(c) :: c_reference
        integer(c_int) :: shape, dim, order, nodes, corners, faces, edges
        integer(c_int) :: face_corners(6), face2corner(4, 6), edge2corner(2, 12)
    end type

    type, bind(c) :: c_count
        integer(c_int32_t) :: owned, held
    end type

    type, bind(c) :: c_group
        type(c_ptr) :: name
        integer(c_int64_t) :: tag
        integer(c_int) :: dim
    end type

    type, bind(c) :: c_tables
        integer(c_int) :: dim, part, parts
        type(c_count) :: cells, faces, edges, nodes, bnds
        type(c_ptr) :: spec, chains, coords, cell_type, face_type, bnd_type
        type(c_ptr) :: cell_tag, node_tag, bnd_tag, cell_zone, bnd_zone, cell_ring
        integer(c_int32_t) :: interior_count
        integer(c_int) :: group_count
        type(c_ptr) :: groups, zone2group, group2node
        integer(c_int) :: transform_count
        type(c_ptr) :: transforms, cell_tree, cell_level, cell_anchor, cell2origin
        type(c_ptr) :: global_cell2node, global_bnd2node, cell_depth, cell_path
    end type

    type, bind(c) :: c_field
        type(c_ptr) :: name
        integer(c_int) :: on, components
        integer(c_int32_t) :: rows
        type(c_ptr) :: reals, integers
    end type

    type, bind(c) :: c_fem_conn
        integer(c_int32_t) :: cells
        type(c_ptr) :: offsets, values
    end type

    type, bind(c) :: c_fem
        integer(c_int32_t) :: node_count, ghost_node_count
        type(c_ptr) :: nodes, ghost_nodes
        type(c_fem_conn) :: conn, ghost_conn
    end type

    type, bind(c) :: c_sharer
        integer(c_int) :: part
        integer(c_int32_t) :: count
        type(c_ptr) :: shared_nodes
        integer(c_int32_t) :: shared_mine_offset, shared_mine_count, owned_offset, owned_count
    end type

    type, bind(c) :: c_lnodes
        integer(c_int) :: degree
        type(c_ptr) :: layout, element_nodes, face_code, coords
        integer(c_int) :: sharer_count
        type(c_ptr) :: sharers, group2node, held_element_nodes, pattern
    end type

    type, bind(c) :: c_stratum
        integer(c_int) :: kind
        integer(c_int32_t) :: first, owned_end, end
        type(c_ptr) :: point
    end type

    type, bind(c) :: c_plex
        integer(c_int) :: dim
        integer(c_int32_t) :: points
        type(c_stratum) :: stratum(0:3)
        type(c_adjacency) :: cone, support
        type(c_ptr) :: shape, local, global
    end type

    type, bind(c) :: c_section
        type(c_ptr) :: layout, offset, count
    end type

    type, bind(c) :: c_array
        type(c_ptr) :: name
        integer(c_int) :: on, degree, width, flags
        logical(c_bool) :: ragged
    end type

    type, bind(c) :: c_contents
        real(c_double) :: time
        integer(c_int64_t) :: step
        integer(c_int) :: count
        type(c_ptr) :: arrays
    end type

    type, bind(c) :: c_probes
        integer(c_int64_t) :: count
        type(c_ptr) :: part, cell, at, distance
        integer(c_int64_t) :: here
        type(c_ptr) :: here_cell, here_at
    end type

    type, bind(c) :: c_basis
        integer(c_int) :: shape, dim, degree, nodes
        type(c_ptr) :: points
    end type

    type, bind(c) :: c_quadrature
        integer(c_int64_t) :: count
        type(c_ptr) :: points, weights
    end type

    type, bind(c) :: c_geometry
        integer(c_int32_t) :: cells, faces
        type(c_ptr) :: cell_measure, cell_center, face_measure, face_normal, face_center
        type(c_ptr) :: cell_distance
    end type

    type, bind(c) :: c_stencil
        integer(c_int) :: via
        integer(c_int32_t) :: rows
        integer(c_int64_t) :: entries
        type(c_ptr) :: offsets, cell, motion, center
        integer(c_int) :: motion_count
        type(c_ptr) :: motions, relation, side, other_side, orientation, child, face, bnd, zone
        type(c_ptr) :: face_measure, face_normal, face_center
    end type

    type, bind(c) :: c_trace
        integer(c_int) :: shape, degree, sides, width, children
        type(c_ptr) :: side_shape, side_nodes, nodes, normal
    end type
end module
