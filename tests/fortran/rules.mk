# A program that calls all of the Fortran binding; tests/pipeline/fortran.c launches it.

FORTRAN_TESTS := $(addprefix tests/fortran/,checks.f90 part.f90 numbering.f90 elements.f90 \
    state.f90 main.f90)
TEST_PROGRAMS += $(if $(HAS_FORTRAN),$(BUILD)/tests/fortran)

$(BUILD)/tests/fortran: private override FFLAGS += -O0 -fcheck=bounds
$(BUILD)/tests/fortran: $(FORTRAN_TESTS) $(FORTRAN_LIBRARY) $(BUILD)/lib/libmesh.so
	$(link_fortran)

$(BUILD)/obj/tests/pipeline/fortran.o: TEST_CFLAGS += -DHEADER_COMPILER='"$(HEADER_COMPILER)"' \
    -DFORTRAN_COMPILER='"$(FC) $(MPI_FFLAGS) -I$(abspath $(FORTRAN_MODULES))"'

# For scripts/lint: compiles every Fortran file, and links nothing.
.PHONY: fortran-sources
fortran-sources: $(call fortran_objects,$(FORTRAN_SOURCES))
	$(call fortran_in,$(BUILD)/obj/modules/all) -I'$(abspath $(FORTRAN_MODULES))' \
	    $(filter -I%,$(HDF5_CFLAGS)) -c \
	    $(foreach file,$(FORTRAN_TESTS) $(wildcard libmesh/examples/*.f90),'$(abspath $(file))')
