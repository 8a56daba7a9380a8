# The library that counts a program's messages and file calls, for scripts/bench and the tests.
# It is loaded before a sanitizer's own library, and so is built without one.

COUNTER := $(BUILD)/bench/counter.so
bench-programs test-programs: $(COUNTER)

$(COUNTER): scripts/benchmark/counter.c
	@mkdir -p $(@D)
	$(filter-out -fsanitize%,$(COMPILE) $(WARNINGS) $(LDFLAGS)) -shared -o $@ $< $(MPI_LIBS) -ldl
