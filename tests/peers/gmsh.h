/* Calling the Gmsh SDK from a test. */
#ifndef TESTS_PEERS_GMSH_H
#define TESTS_PEERS_GMSH_H

#include <criterion/criterion.h>
#include <gmshc.h>

#define GMSH(function, ...)                                                                        \
    do {                                                                                           \
        int error = 0;                                                                             \
        function(__VA_ARGS__, &error);                                                             \
        cr_assert_eq(error, 0, #function);                                                         \
    } while (0)

static inline void start_gmsh(void)
{
#if GMSH_API_VERSION_MINOR >= 9
    GMSH(gmshInitialize, 0, NULL, 0, 0);
#else
    GMSH(gmshInitialize, 0, NULL, 0);
#endif
    GMSH(gmshOptionSetNumber, "General.Terminal", 0);
    /* Gmsh 4.8 complains that prisms above order 2 lack a table, which is not needed here. */
    GMSH(gmshOptionSetNumber, "General.AbortOnError", 0);
}

#endif
