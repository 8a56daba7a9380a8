# A program of its own, because libcgns and the tests may need different builds of HDF5.
TEST_PROGRAMS += $(if $(HAS_CGNS),$(BUILD)/tests/write-cgns)
$(BUILD)/obj/tests/cgns/write.o: INCLUDES := $(OWN_INCLUDES) $(call system_headers,MPI CGNS)
$(BUILD)/obj/tests/cgns/write.o: $(CONFIG)/configured.h
$(BUILD)/tests/write-cgns: $(BUILD)/obj/tests/cgns/write.o
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CGNS_LIBS)
