# The Fortran binding: libmesh-fortran.a, and the module files in $(BUILD)/include/meshprep/fortran.
# It is only an archive, so a program keeps the types that it was compiled with when libmesh.so is
# replaced by a later release.

FORTRAN := libmesh/bindings/fortran
FORTRAN_SOURCES := $(wildcard $(FORTRAN)/*.[fF]90)
FORTRAN_MODULES := $(BUILD)/include/meshprep/fortran
FORTRAN_LIBRARY := $(BUILD)/lib/libmesh-fortran.a

fortran_objects = $(patsubst %,$(BUILD)/obj/%.o,$(basename $1))
# Compilers differ in how they are told where to put module files, but all use the current folder.
fortran_in = mkdir -p $(@D) $1 && cd $1 && $(FC) $(FFLAGS) $(MPI_FFLAGS)

define compile_binding
$(call fortran_in,$(FORTRAN_MODULES)) -I'$(CURDIR)/libmesh/include' -fPIC -c \
    -o '$(abspath $@)' '$(abspath $<)'
endef
$(BUILD)/obj/$(FORTRAN)/%.o: $(FORTRAN)/%.f90 $(CONFIG)/fortran-flags
	$(compile_binding)
$(BUILD)/obj/$(FORTRAN)/%.o: $(FORTRAN)/%.F90 libmesh/include/meshprep/version.h $(CONFIG)/fortran-flags
	$(compile_binding)

# A file comes after those whose modules it uses: "use meshprep_part_m" names part.f90.
FORTRAN_USES := $(shell grep -o '^ *use meshprep_[a-z0-9]*_m' $(FORTRAN_SOURCES) | \
    sed -E 's|.*/(.*)\.f90: *use meshprep_(.*)_m|\1.o:\2.o|')
$(foreach pair,$(FORTRAN_USES),$(eval \
    $(BUILD)/obj/$(FORTRAN)/$(subst :,: $(BUILD)/obj/$(FORTRAN)/,$(pair))))

$(FORTRAN_LIBRARY): $(call fortran_objects,$(FORTRAN_SOURCES)) $(call objects,$(FORTRAN)/glue.c)

# A program that uses the binding, from its sources in the order of their modules.
define link_fortran
$(call fortran_in,$(BUILD)/obj/modules/$(@F)) -I'$(abspath $(FORTRAN_MODULES))' \
    -o '$(abspath $@)' $(foreach file,$(filter %.f90 %.a,$^),'$(abspath $(file))') \
    $(foreach word,$(LDFLAGS),$(if $(filter -%,$(word)),$(word),$(abspath $(word)))) \
    -L'$(abspath $(BUILD))/lib' -Wl,-rpath,'$$ORIGIN/../lib' -lmesh \
    $(MPI_FORTRAN_LIBS) $(MPI_LIBS)
endef

ifneq ($(HAS_FORTRAN),)
all: $(FORTRAN_LIBRARY)
endif
