# `make examples` builds the example solvers into build/examples, as a user would: from the public
# headers and the shared library. fem.f90 needs HDF5's Fortran library, and no libmesh.

HDF5_FORTRAN_LIBS ?= -lhdf5_fortran

EXAMPLES := $(patsubst libmesh/%,$(BUILD)/%,$(basename $(wildcard libmesh/examples/*.c \
    $(if $(HAS_FORTRAN),libmesh/examples/*.f90))))

.PHONY: examples
examples: $(EXAMPLES)
test-programs: examples

$(BUILD)/obj/libmesh/examples/%.o: INCLUDES := -Ilibmesh/include \
    $(patsubst -I%,-isystem %,$(MPI_CFLAGS))

$(BUILD)/examples/%: $(BUILD)/obj/libmesh/examples/%.o $(BUILD)/lib/libmesh.so
	@mkdir -p $(@D)
	$(LINK) -o $@ $< -L$(BUILD)/lib -Wl,-rpath,'$$ORIGIN/../lib' -lmesh $(MPI_LIBS) -lm

$(BUILD)/examples/%: libmesh/examples/%.f90 $(FORTRAN_LIBRARY) $(BUILD)/lib/libmesh.so
	$(link_fortran)

$(BUILD)/examples/fem: libmesh/examples/fem.f90
	@mkdir -p $(@D)
	$(FC) $(FFLAGS) $(LDFLAGS) $(filter -I%,$(HDF5_CFLAGS)) -o $@ $< $(HDF5_FORTRAN_LIBS) $(HDF5_LIBS)
