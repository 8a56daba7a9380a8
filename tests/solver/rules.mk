# The checks of the library that need several ranks; tests/pipeline/library.c launches them.

TEST_PROGRAMS += $(BUILD)/tests/solver

$(BUILD)/tests/solver: $(call objects,$(wildcard tests/solver/*.c)) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc -o $@ $^ $(LIBRARY_LIBS)

# A program that links a sanitized library needs the same flags.
$(BUILD)/obj/tests/pipeline/library_manual.o: TEST_CFLAGS += -DBUILD_FLAGS='"$(CFLAGS)"'
