#include <criterion/criterion.h>
#include <meshprep/meshprep.h>
#include <string.h>

Test(fem, macros_tell_ghost_nodes_from_real_and_missing_ones)
{
    cr_assert(!MESHPREP_FEM_IS_GHOST(0) && !MESHPREP_FEM_IS_GHOST(MESHPREP_FEM_MISSING));
    /* The tenth ghost node, as the FEM framework's manual has it. */
    cr_assert(MESHPREP_FEM_TO_GHOST(4 + 5) == -11);
    for (int i = 0; i < 5; i++) {
        int entry = MESHPREP_FEM_TO_GHOST(i);
        cr_assert(MESHPREP_FEM_IS_GHOST(entry) && MESHPREP_FEM_FROM_GHOST(entry) == i);
    }
}

Test(fem, renumbering_puts_ghost_nodes_after_real_ones)
{
    for (int base = 0; base < 2; base++) {
        int32_t conn[] = {29 + base, base, -2 + base, -11 + base, -1 + base};
        int32_t expected[] = {29 + base, base, 30 + base, 39 + base, -99};
        int32_t before[5];
        memcpy(before, conn, sizeof conn);
        cr_assert(meshprep_fem_renumber(base, 29, 10, -99, 5, conn, conn) == MESHPREP_FAILED);
        cr_assert(meshprep_fem_renumber(base, 30, 9, -99, 5, conn, conn) == MESHPREP_FAILED);
        cr_assert(strstr(meshprep_error(), "entry 3"));
        cr_assert_arr_eq(conn, before, sizeof conn);
        cr_assert(meshprep_fem_renumber(base, 30, 10, -99, 5, conn, conn) == MESHPREP_OK);
        cr_assert_arr_eq(conn, expected, sizeof conn);
    }
    cr_assert(meshprep_fem_renumber(2, 1, 1, 0, 0, NULL, NULL) == MESHPREP_FAILED);
}
