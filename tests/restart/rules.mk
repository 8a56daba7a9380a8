# A solver that writes and reads checkpoints; tests/pipeline/results.c launches it.

TEST_PROGRAMS += $(BUILD)/tests/restart

$(BUILD)/tests/restart: $(call objects,$(wildcard tests/restart/*.c)) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -Wl,--wrap=pwrite,--wrap=MPI_File_write_at,--wrap=fsync,--wrap=fallocate \
	    -Wl,--wrap=rename -o $@ $^ $(LIBRARY_LIBS)
