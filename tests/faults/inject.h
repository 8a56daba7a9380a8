/* The calls that can be made to fail. rules.mk has the linker send the commands' calls here. */
#ifndef TESTS_FAULTS_INJECT_H
#define TESTS_FAULTS_INJECT_H

#include <stdbool.h>

typedef enum { MEMORY, INPUT, OUTPUT } call_kind;

/* The program decides, and sets errno. */
bool should_fail(call_kind kind, const char *name);

#endif
