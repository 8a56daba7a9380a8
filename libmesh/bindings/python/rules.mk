# The Python binding is not compiled. PYTHONPATH=build/python finds it in the build, and
# `make install` puts it in PYTHONDIR. It is left out if there is no PYTHON.

PYTHONDIR ?= $(LIBDIR)/python3/site-packages
export PYTHONDIR

PYTHON_SOURCES := $(wildcard $(addprefix libmesh/bindings/python/meshprep/,*.py *.txt py.typed))
ifneq ($(HAS_PYTHON),)
all: $(PYTHON_SOURCES:libmesh/bindings/%=$(BUILD)/%) $(BUILD)/python/meshprep/library.txt
endif

$(BUILD)/python/meshprep/%: libmesh/bindings/python/meshprep/%
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/python/meshprep/library.txt:
	@mkdir -p $(@D)
	echo ../../lib/$(SONAME) >$@
