# Two programs that have the commands linked in, and so can run many of them in one MPI job:
# `batch` as they are, and `faulty` with the calls in inject.c made to fail.

FAULT_COMMANDS := $(patsubst cmd/mesh-%.c,$(BUILD)/obj/tests/faults/main-%.o,$(MAINS)) \
    $(BUILD)/obj/tests/faults/commands.o
FAULT_CALLS := $(shell sed -n 's/^FAIL[A-Z_]*.[^,]*, \([A-Za-z0-9_]*\),.*/\1/p' tests/faults/inject.c)
wrap = $(foreach call,$1,-Wl,--wrap=$(call))

TEST_PROGRAMS += $(BUILD)/bin-test/batch $(BUILD)/bin-test/faulty

$(BUILD)/obj/tests/faults/main-%.o: $(BUILD)/obj/cmd/mesh-%.o
	@mkdir -p $(@D)
	objcopy --redefine-sym main=main_of_$* $< $@

$(BUILD)/bin-test/faulty: $(BUILD)/obj/tests/faults/inject.o
$(BUILD)/bin-test/faulty: WRAPPED = $(FAULT_CALLS)
$(BUILD)/bin-test/%: $(BUILD)/obj/tests/faults/%.o $(FAULT_COMMANDS) $(BUILD)/obj/libcommand.a \
    $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(STAGE_LIBS) \
	    $(call wrap,MPI_Init_thread MPI_Finalize $(WRAPPED))
