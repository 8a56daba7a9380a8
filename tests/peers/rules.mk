# The peers that need MPI run in drivers of their own; see drivers/rows.h.

DRIVERS := $(BUILD)/obj/tests/peers/drivers
peers_LIBS += $(GMSH_LIBS) $(P4EST_LIBS)
ifneq ($(filter peers,$(SUITES)),)
TEST_PROGRAMS += $(addprefix $(BUILD)/tests/,p4est-driver p8est-driver dmplex-driver)
endif

$(BUILD)/tests/peers: $(DRIVERS)/rows.o

$(DRIVERS)/p8est.o: tests/peers/drivers/p4est.c $(CONFIG)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(TEST_CFLAGS) -DP4_TO_P8 -c -o $@ $<

$(BUILD)/tests/%-driver: $(DRIVERS)/%.o $(DRIVERS)/rows.o $(BUILD)/obj/libsupport.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(P4EST_LIBS) $(PETSC_LIBS) $(CRITERION_LIBS) $(MPI_LIBS) -lm

ifneq ($(filter peers,$(SUITES)),)
TEST_PROGRAMS += $(BUILD)/tests/plex-driver
endif
$(BUILD)/tests/plex-driver: $(DRIVERS)/plex.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(PETSC_LIBS) $(LIBRARY_LIBS)
