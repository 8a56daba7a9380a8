# Programs that have the commands linked in, and so can run many of them in one MPI job:
# `batch` as they are, and `faulty` with the calls in inject.c made to fail.

COMMANDS_AS_FUNCTIONS := $(patsubst cmd/mesh-%.c,$(BUILD)/obj/tests/faults/main-%.o,$(MAINS)) \
    $(BUILD)/obj/tests/faults/commands.o $(BUILD)/obj/libcommand.a $(ARCHIVES)
FAULT_CALLS := $(shell sed -n 's/^FAIL[A-Z_]*.[^,]*, \([A-Za-z0-9_]*\),.*/\1/p' tests/faults/inject.c)
wrap = $(foreach call,$1,-Wl,--wrap=$(call))

define link_with_commands
@mkdir -p $(@D)
$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(STAGE_LIBS) \
    $(call wrap,MPI_Init_thread MPI_Finalize $(WRAPPED))
endef

TEST_PROGRAMS += $(BUILD)/bin-test/batch $(BUILD)/bin-test/faulty

$(BUILD)/obj/tests/faults/main-%.o: $(BUILD)/obj/cmd/mesh-%.o
	@mkdir -p $(@D)
	objcopy --redefine-sym main=main_of_$* $< $@

$(BUILD)/bin-test/faulty: $(BUILD)/obj/tests/faults/inject.o
$(BUILD)/bin-test/faulty: WRAPPED = $(FAULT_CALLS)
$(BUILD)/bin-test/%: $(BUILD)/obj/tests/faults/%.o $(COMMANDS_AS_FUNCTIONS)
	$(link_with_commands)

# This is loaded before a sanitizer's own library, and so is built without one.
TEST_PROGRAMS += $(BUILD)/tests/disk.so
$(BUILD)/tests/disk.so: tests/faults/disk.c
	@mkdir -p $(@D)
	$(filter-out -fsanitize%,$(COMPILE) $(WARNINGS) $(LDFLAGS)) -fvisibility=default -shared -o $@ $< \
	    $(MPI_LIBS) -ldl
