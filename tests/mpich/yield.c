/* A library to preload into the ranks of an MPICH job, which may outnumber the cores.
 *
 * A rank that waits polls the network without a pause, and so uses up its whole time slice while
 * the rank that it waits for stands in line. Each message then takes milliseconds. With this
 * library, a poll of UCX that finds nothing hands the core on. */
#include <dlfcn.h>
#include <sched.h>

__attribute__((visibility("default"))) unsigned ucp_worker_progress(void *worker)
{
    static unsigned (*poll_ucx)(void *);
    if (!poll_ucx) {
        /* RTLD_NEXT would miss a library that Python has loaded. */
        void *ucx = dlopen("libucp.so.0", RTLD_LAZY | RTLD_NOLOAD);
        poll_ucx = (unsigned (*)(void *))dlsym(ucx, "ucp_worker_progress");
    }
    unsigned events = poll_ucx(worker);
    if (events == 0)
        sched_yield();
    return events;
}
