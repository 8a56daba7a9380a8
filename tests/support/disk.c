#include "support/disk.h"

#include "support/run.h"

const char *on_disk(int answer, size_t capacity)
{
    return text_of("env LD_PRELOAD=%s/tests/disk.so DISK_LOG=log DISK_ANSWER=%d DISK_BYTES=%zu "
                   "ASAN_OPTIONS=\"${ASAN_OPTIONS:-}:verify_asan_link_order=0\"",
                   BUILD_DIR, answer, capacity);
}
