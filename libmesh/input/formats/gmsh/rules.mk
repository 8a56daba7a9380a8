READERS += $(BUILD)/libexec/meshprep/read-gmsh
all: $(BUILD)/libexec/meshprep/read-gmsh

$(BUILD)/libexec/meshprep/read-gmsh: $(call reader_objects,gmsh) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(GMSH_LIBS) $(MPI_LIBS) -lm
