# The libraries that meshprep is compared with, for tests/peers and scripts/bench alone.

$(eval $(call find,P4EST,p4est,-lp4est -lsc))
$(eval $(call find,PETSC,petsc PETSc,-lpetsc))
$(BUILD)/obj/tests/peers/%.o $(BUILD)/obj/scripts/benchmark/%.o: INCLUDES += \
    $(patsubst -I%,-isystem %,$(filter -I%,$(P4EST_CFLAGS) $(PETSC_CFLAGS) $(GMSH_CFLAGS)))

.PHONY: bench-programs
bench-programs: all $(addprefix $(BUILD)/bench/bin/,dmplex p8est checkpoint locate lnodes load)

$(BUILD)/bench/bin/%: $(BUILD)/obj/scripts/benchmark/%.o
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(P4EST_LIBS) $(PETSC_LIBS) $(MPI_LIBS) -lm

$(addprefix $(BUILD)/bench/bin/,checkpoint locate lnodes load): $(BUILD)/bench/bin/%: \
    $(BUILD)/obj/scripts/benchmark/%.o $(BUILD)/lib/libmesh.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(LIBRARY_LIBS)
