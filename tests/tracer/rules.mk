# The library that logs which bytes each rank reads; tests/pipeline/shared_reading.c preloads it.
# It is loaded before a sanitizer's own library, and so is built without one.

TEST_PROGRAMS += $(BUILD)/tests/tracer.so

$(BUILD)/tests/tracer.so: tests/tracer/tracer.c
	@mkdir -p $(@D)
	$(filter-out -fsanitize%,$(COMPILE) $(WARNINGS) $(LDFLAGS)) -shared -o $@ $< $(MPI_LIBS) -ldl
