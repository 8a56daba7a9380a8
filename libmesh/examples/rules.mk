# `make examples` builds the example solvers into build/examples, as a user would: from the public
# headers and the shared library. The Fortran one needs FC and HDF5's Fortran library.

ifeq ($(origin FC),default)
FC := gfortran
endif
FFLAGS ?= -O2 -g -Wall
HDF5_FORTRAN_LIBS ?= -lhdf5_fortran

EXAMPLES := $(patsubst libmesh/%,$(BUILD)/%,$(basename $(wildcard libmesh/examples/*.c \
    libmesh/examples/*.f90)))

.PHONY: examples
examples: $(EXAMPLES)
test-programs: examples

$(BUILD)/obj/libmesh/examples/%.o: INCLUDES := -Ilibmesh/include \
    $(patsubst -I%,-isystem %,$(MPI_CFLAGS))

$(BUILD)/examples/%: $(BUILD)/obj/libmesh/examples/%.o $(BUILD)/lib/libmesh.so
	@mkdir -p $(@D)
	$(LINK) -o $@ $< -L$(BUILD)/lib -Wl,-rpath,'$$ORIGIN/../lib' -lmesh $(MPI_LIBS) -lm

$(BUILD)/examples/%: libmesh/examples/%.f90
	@mkdir -p $(@D)
	$(FC) $(FFLAGS) $(filter -I%,$(HDF5_CFLAGS)) -o $@ $< $(HDF5_FORTRAN_LIBS) $(HDF5_LIBS)
