# make            builds the commands into build/bin and libmesh into build/lib
# make config     looks for the libraries again, and prints what it finds
# make test       builds and runs the tests
# make install    copies to PREFIX, under DESTDIR if that is set; make uninstall takes it away
# make dist       writes build/meshprep-VERSION.tar.gz
#
# MPI, parallel HDF5 and libyaml are required. The others in scripts/config/libraries.sh are used
# if they are found, unless WITHOUT names them: WITHOUT='metis scotch gmsh cgns openmp fortran'.
# CC=mpicc, or any other wrapper, decides the MPI. X_CFLAGS and X_LIBS say where a library X is.
# The build folder remembers these settings until they are given anew, or until `make clean`.
# BUILDING in man/meshprep-cluster.7 has the rest.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
BUILD ?= build
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/.*MESHPREP_VERSION "\(.*\)"/\1/p' libmesh/include/meshprep/version.h)
SONAME := libmesh.so.$(firstword $(subst ., ,$(VERSION)))

.DEFAULT_GOAL := all
include scripts/config/rules.mk

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# scripts/lint adds -Werror by this, and puts clang-tidy in the COMPILER's place.
WARNINGS += $(MORE_WARNINGS) $(if $(OPENMP),,-Wno-unknown-pragmas)
COMPILER = $(CC)
system_headers = $(patsubst -I%,-isystem %,$(foreach name,$1,$($(name)_CFLAGS)))
OWN_INCLUDES := -Ilibmesh -Ilibmesh/include -Icmd -I$(CONFIG)
INCLUDES := $(OWN_INCLUDES) $(call system_headers,MPI HDF5 YAML $(filter-out SCOTCH,$(LINKED)))
# Scotch's folder may hold a metis.h of its own, which must not hide that of METIS.
%/scotch.o: INCLUDES += $(call system_headers,SCOTCH)
LANGUAGE := -std=c11 -D_GNU_SOURCE
# Without contraction, coordinates come out the same on every machine.
COMPILE = $(COMPILER) $(LANGUAGE) $(INCLUDES) $(CPPFLAGS) -fPIC -fvisibility=hidden \
    -ffp-contract=off $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed

sources = $(sort $(shell find $(addprefix libmesh/,$1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)

# libmesh is what a solver links, and needs only MPI and HDF5. The stages build on it.
LIBRARY_SOURCES := $(call sources,core api)
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES))
# A format whose folder has a rules.mk is read by a program of its own, cmd/read-FOLDER.c. Of that
# folder, the commands get only recognise.c.
READER_RULES := $(wildcard libmesh/input/formats/*/rules.mk)
READER_SOURCES := $(filter-out %/recognise.c,$(wildcard $(READER_RULES:rules.mk=*.c)))
STAGE_OBJECTS := $(call objects,$(filter-out $(READER_SOURCES),$(call sources,input stages report)))
MAINS := $(wildcard cmd/mesh-*.c)
COMMAND_OBJECTS := $(call objects,$(wildcard cmd/common/*.c))
COMMANDS := $(patsubst cmd/%.c,$(BUILD)/bin/%,$(MAINS))
ARCHIVES := $(BUILD)/obj/libstages.a $(BUILD)/obj/libcore.a
LIBRARIES := $(BUILD)/lib/libmesh.a $(BUILD)/lib/libmesh.so
LIBRARY_LIBS = $(HDF5_LIBS) $(MPI_LIBS) -lm
STAGE_LIBS = $(foreach name,YAML $(LINKED),$($(name)_LIBS)) $(LIBRARY_LIBS) $(OPENMP)

.PHONY: all install uninstall dist clean
.SECONDARY:
.DELETE_ON_ERROR:
all: $(COMMANDS) $(ARCHIVES) $(LIBRARIES) $(BUILD)/share/meshprep/configs

# The commands find the ready specs by the same relative path here as in an installation.
$(BUILD)/share/meshprep/configs:
	@mkdir -p $(@D)
	ln -sfnr configs $@

$(STAGE_OBJECTS) $(COMMAND_OBJECTS): THREADS = $(OPENMP)
$(BUILD)/obj/%.o: %.c $(CONFIG)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(WARNINGS) $(THREADS) -c -o $@ $<

$(BUILD)/lib/libmesh.a: $(BUILD)/obj/libmesh.o
$(BUILD)/obj/libcore.a: $(LIBRARY_OBJECTS)
$(BUILD)/obj/libstages.a: $(STAGE_OBJECTS)
$(BUILD)/obj/libcommand.a: $(COMMAND_OBJECTS)
$(BUILD)/%.a:
	@mkdir -p $(@D)
	rm -f $@ && $(AR) qcs $@ $^

# One object whose internal names are local, so that they cannot clash with a solver's own. objcopy
# cannot reach the names in a compiler's intermediate code, so under -flto this object is made of
# plain ones, compiled for it alone.
LTO := $(filter -flto%,$(CC) $(CPPFLAGS) $(CFLAGS))
$(BUILD)/obj/plain/%.o: %.c $(CONFIG)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(WARNINGS) -fno-lto -c -o $@ $<

$(BUILD)/obj/libmesh.o: $(call objects,$(addprefix $(if $(LTO),plain/),$(LIBRARY_SOURCES)))
	$(LD) -r -o $@ $^
	$(OBJCOPY) --localize-hidden $@

$(BUILD)/lib/libmesh.so: $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-soname,$(SONAME) -o $@.$(VERSION) $^ $(LIBRARY_LIBS)
	ln -sf libmesh.so.$(VERSION) $(@D)/$(SONAME) && ln -sf $(SONAME) $@

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(BUILD)/obj/libcommand.a $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(STAGE_LIBS)

# $(call reader,FOLDER,X) builds cmd/read-FOLDER.c if the build has the library X. It does not get
# HDF5_LIBS, since X brings the HDF5 that it was built with. make uninstall takes all readers away.
define reader
$1_OBJECTS := $(call objects,cmd/read-$1.c $(filter libmesh/input/formats/$1/%,$(READER_SOURCES)))
$$($1_OBJECTS): $(CONFIG)/configured.h
$$($1_OBJECTS): INCLUDES := $(OWN_INCLUDES) $(call system_headers,MPI $2)
READERS += $(if $(HAS_$2)$(filter uninstall,$(GOALS)),$(BUILD)/libexec/meshprep/read-$1)
all: $(if $(HAS_$2),$(BUILD)/libexec/meshprep/read-$1)
$(BUILD)/libexec/meshprep/read-$1: $$($1_OBJECTS) $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(LINK) -o $$@ $$^ $$($2_LIBS) $$(MPI_LIBS) -lm
endef

install: all
install uninstall:
	@DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' LIBDIR='$(LIBDIR)' BUILD='$(BUILD)' \
	    VERSION='$(VERSION)' SONAME='$(SONAME)' PROGRAMS='$(COMMANDS) $(READERS)' \
	    MPI_CFLAGS='$(MPI_CFLAGS)' MPI_LIBS='$(MPI_LIBS)' LIBRARY_LIBS='$(LIBRARY_LIBS)' \
	    HAS_PYTHON='$(HAS_PYTHON)' HAS_FORTRAN='$(HAS_FORTRAN)' MPI_FFLAGS='$(MPI_FFLAGS)' \
	    MPI_FORTRAN_LIBS='$(MPI_FORTRAN_LIBS)' \
	    scripts/install $@

DISTRIBUTED := Makefile README.md cmd libmesh configs tests scripts man \
    .ci .clang-format .clang-tidy .flake8 .gitignore
dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/meshprep-$(VERSION).tar.gz --transform 's,^,meshprep-$(VERSION)/,S' \
	    --sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ --exclude='*~' \
	    $(DISTRIBUTED)

clean:
	rm -rf $(BUILD)

include $(READER_RULES)
include $(wildcard libmesh/bindings/*/rules.mk libmesh/examples/rules.mk scripts/*.mk) tests/rules.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
