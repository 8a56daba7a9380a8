# What tests/support/launcher.c needs to run many ranks of MPICH on few cores.

TEST_PROGRAMS += $(BUILD)/bin-test/yielding

$(BUILD)/bin-test/yielding: tests/mpich/yielding $(BUILD)/bin-test/yield.so
	cp $< $@

# Without CFLAGS, since a sanitizer's runtime cannot be preloaded second.
$(BUILD)/bin-test/yield.so: tests/mpich/yield.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) -O1 -fPIC -shared -Wl,--as-needed -o $@ $< -ldl

# The suite that compares this build with the one in OTHER_BUILD; scripts/test-mpich runs it.
$(BUILD)/tests/compare-builds: $(call objects,tests/mpich/compare.c) $(BUILD)/obj/libsupport.a \
    $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CRITERION_LIBS) $(STAGE_LIBS)
