/* Linked into every program of the sanitized build. MPI unloads its components before the check
 * for leaks, which then could not tell their allocations from the project's. */
#include <dlfcn.h>

__attribute__((visibility("default"))) int dlclose(void *handle)
{
    (void)handle;
    return 0;
}
