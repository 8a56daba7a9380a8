# Runs configure, unless the goals need no library, and reads what it found. On a folder that is
# configured already, it only compares the settings.

CONFIG := $(BUILD)/config
GOALS := $(or $(MAKECMDGOALS),all)
SETTINGS := CC CFLAGS CPPFLAGS LDFLAGS OPENMP WITHOUT PKG_CONFIG PKG_CONFIG_PATH MPIEXEC \
    FC FFLAGS MPIFC MPI_FFLAGS PYTHON $(filter %_CFLAGS %_LIBS,$(.VARIABLES))

is_given = $(filter command environment,$(origin $1))
quoted = '$(subst ','\'',$1)'
# $(call only,GOALS,WORD) is the word if make was asked for no other goal.
only = $(if $(filter-out $1,$(GOALS)),,$2)

GIVEN := $(foreach name,$(SETTINGS),$(if $(call is_given,$(name)),$(call quoted,$(name)=$($(name)))))
CONFIGURE_MODE := $(or $(if $(filter clean,$(GOALS)),forget),$(if $(filter config,$(GOALS)),again), \
    $(call only,install,install),$(call only,$(BUILD)/lib/libmesh.%,library),build)
CONFIGURE := scripts/config/configure $(CONFIG) $(CONFIGURE_MODE) $(GIVEN)

ifeq ($(call only,clean dist uninstall,yes),)
ifneq ($(shell $(CONFIGURE) && echo done),done)
$(error nothing was built; BUILDING in man/meshprep-cluster.7 says how to name the libraries)
endif
include $(CONFIG)/config.mk
endif

.PHONY: config
config: $(CONFIG)/report
	@cat $<

# These are missing only in `make clean all`.
$(addprefix $(CONFIG)/,configured.h flags fortran-flags report): $(filter clean,$(GOALS))
	@test -e $@ || $(CONFIGURE)

# For the libraries of the tests and benchmarks, which are not looked for until they are used:
# $(call find,X,packages,fallback libraries) sets X_CFLAGS and X_LIBS from the first known package.
ask_once = $(eval $1 := $$(shell for p in $2; do $(PKG_CONFIG) $3 $$$$p 2>/dev/null && exit; done; \
    echo $4))$($1)
define find
$1_CFLAGS ?= $$(call ask_once,$1_CFLAGS,$2,--cflags,)
$1_LIBS ?= $$(call ask_once,$1_LIBS,$2,--libs,$3)
endef
