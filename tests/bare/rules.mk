# mesh-partition as a build without any optional library makes it, from that build's own
# configuration. Only the files that include feature.h, or a header that does, differ. The linker
# takes them before those of the archives.
BARE := $(BUILD)/obj/bare
including = $(shell grep -rlF $(foreach header,$1,-e '"$(header:libmesh/%=%)"') libmesh)
BARE_HEADERS := core/base/feature.h $(filter %.h,$(call including,core/base/feature.h))
BARE_SOURCES := $(filter-out $(READER_SOURCES),$(filter %.c,$(call including,$(BARE_HEADERS))))
TEST_PROGRAMS += $(BUILD)/bin-test/bare-partition

$(BARE)/configured.h: $(CONFIG)/configured.h
	@mkdir -p $(@D)
	sed -E '/MESH_HAS_(MPI|HDF5|YAML) /!s/(MESH_HAS_.*) 1/\1 0/' $< >$@

$(BARE)/%.o: %.c $(BARE)/configured.h $(CONFIG)/flags
	@mkdir -p $(@D)
	$(subst -I$(CONFIG),-I$(BARE),$(COMPILE)) $(WARNINGS) $(OPENMP) -O0 -c -o $@ $<

$(BUILD)/bin-test/bare-partition: $(call objects,cmd/mesh-partition.c \
    $(addprefix bare/,$(BARE_SOURCES))) $(BUILD)/obj/libcommand.a $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(YAML_LIBS) $(LIBRARY_LIBS) $(OPENMP)
