/* Running a real process on an awkward file system; see faults/disk.c. */
#ifndef TESTS_SUPPORT_DISK_H
#define TESTS_SUPPORT_DISK_H

#include <stddef.h>

enum { LUSTRE_ANSWER = 524 };

/* What to put between the launcher and a program. `answer` is the errno of fallocate and flock, and
 * `capacity` the bytes that a temporary file may have; 0 leaves either alone. The log is "log". */
const char *on_disk(int answer, size_t capacity);

#endif
