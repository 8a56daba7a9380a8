/* Checks that need a library of Python's are functions of a module in tests/pipeline. */
#ifndef TESTS_SUPPORT_PYTHON_H
#define TESTS_SUPPORT_PYTHON_H

#include "support/run.h"

/* Runs statements with all of the module's names at hand. The test fails if one raises. */
#define RUN_PYTHON(module, ...)                                                                    \
    (write_file("statements.py", "from " module " import *\n" __VA_ARGS__),                        \
     run_ok("PYTHONPATH='%s/tests/pipeline' /usr/bin/python3 -B statements.py", SOURCE_DIR))

#endif
