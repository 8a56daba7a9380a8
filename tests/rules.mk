# Each suite is one Criterion program made of a folder's files. `make test SUITES=unit` runs one,
# and FILTER='ghost/*' some of its tests.

$(eval $(call find,CRITERION,criterion,-lcriterion))

SUITES ?= $(patsubst tests/%/,%,$(dir $(wildcard tests/unit/ tests/pipeline/ tests/peers/)))
TEST_CFLAGS = -Itests $(CRITERION_CFLAGS) -Wall -Wextra -O1 \
    -DSOURCE_DIR='"$(CURDIR)"' -DBUILD_DIR='"$(abspath $(BUILD))"'
SUPPORT_OBJECTS := $(call objects,$(wildcard tests/support/*.c))
# A folder's rules.mk may add programs that the tests run, and libraries for its suite.
TEST_PROGRAMS :=
include $(sort $(wildcard tests/*/rules.mk))

$(BUILD)/obj/tests/%.o: tests/%.c $(CONFIG)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(TEST_CFLAGS) -c -o $@ $<

$(BUILD)/obj/tests/support/launcher.o: $(CONFIG)/configured.h
$(BUILD)/obj/tests/support/launcher.o: TEST_CFLAGS += -DMPIEXEC='"$(or $(MPIEXEC),mpiexec)"'

$(BUILD)/obj/libsupport.a: $(SUPPORT_OBJECTS)

define suite
$(BUILD)/tests/$1: $(call objects,$(wildcard tests/$1/*.c)) $(BUILD)/obj/libsupport.a $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(LINK) -o $$@ $$^ $$($1_LIBS) $$(CRITERION_LIBS) $$(STAGE_LIBS)
endef
$(foreach name,unit pipeline peers,$(eval $(call suite,$(name))))

.PHONY: test test-programs
test-programs: all $(TEST_PROGRAMS) $(addprefix $(BUILD)/tests/,$(SUITES))
test: test-programs
	@status=0; for suite in $(SUITES); do \
	    $(BUILD)/tests/$$suite $(if $(FILTER),--filter '$(FILTER)') || status=1; \
	done; exit $$status
