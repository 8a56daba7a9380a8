TEST_PROGRAMS += $(BUILD)/tests/dump-input

$(BUILD)/tests/dump-input: $(call objects,tests/readers/dump-input.c tests/support/dump.c) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(STAGE_LIBS)
