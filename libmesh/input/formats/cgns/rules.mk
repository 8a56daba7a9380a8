READERS += $(BUILD)/libexec/meshprep/read-cgns
all: $(BUILD)/libexec/meshprep/read-cgns

# Not HDF5_LIBS: libcgns brings the HDF5 that it was built with.
$(BUILD)/libexec/meshprep/read-cgns: $(call reader_objects,cgns) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CGNS_LIBS) $(MPI_LIBS) -lm
