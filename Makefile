# multiop. `make` builds; README.md lists the other targets.

CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
MPICC ?= mpicc
GFORTRAN ?= gfortran

PREFIX ?= /usr/local
prefix = $(PREFIX)
bindir = $(prefix)/bin
libdir = $(prefix)/lib
includedir = $(prefix)/include
datadir = $(prefix)/share
mandir = $(datadir)/man
docdir = $(datadir)/doc/multiop

VERSION := $(shell sed -n 's/^.define MO_VERSION "\(.*\)"/\1/p' lib/mo.h)

# Where things go. A second build, with other flags, sets VARIANT and stays under build/.
B := build/$(or $(VARIANT),default)
BIN := $(if $(VARIANT),$(B)/bin,bin)
LIB := $(if $(VARIANT),$(B),lib)/libmo.a
NUMERICS := $(B)/libnumerics.a

WARNINGS := -Wall -Wextra -Wconversion -Wshadow
MO_CPPFLAGS := -Ilib -Inumerics -Isrc -D_XOPEN_SOURCE=700
MO_CFLAGS := -std=c11 -fopenmp -ffp-contract=off -fno-math-errno $(WARNINGS) \
    -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers
CLANG := $(findstring clang,$(shell $(CC) --version 2>&1))
# clang remarks on each `omp simd` loop that it leaves scalar, as it does under the sanitizers.
MO_CFLAGS += $(if $(CLANG),-Wno-pass-failed)
MO_CXXFLAGS := -std=c++17 $(WARNINGS)
PUBLIC_LIBS := -fopenmp -lgsl -lgslcblas -lmpfr -lgmp -lm
MO_LIBS := -lfftw3 -lz $(PUBLIC_LIBS)
CLI_LIBS := -lstdc++

# The kernel is compiled once for each instruction set, and chosen when a plan is made.
# Before `setup` there may be no compiler to ask.
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null || uname -m)
KERNELS := none $(if $(filter x86_64%,$(MACHINE)),avx2 avx512)
KERNEL_FLAGS_avx2 := -mavx2 -mfma
# With 32 registers it pays to have gcc interleave the chains of dependence; clang lacks the flags.
KERNEL_FLAGS_avx512 := -mavx512f -mfma $(if $(CLANG),,-fschedule-insns -fsched-pressure)

objects = $(patsubst %,$(B)/%.o,$(basename $(1)))
KERNEL_SOURCES := $(wildcard lib/apply/vector/*.c)
KERNEL_OBJECTS := $(foreach set,$(KERNELS),$(KERNEL_SOURCES:%.c=$(B)/%-$(set).o))
LIB_OBJECTS := $(KERNEL_OBJECTS) \
    $(call objects,$(filter-out $(KERNEL_SOURCES),$(wildcard lib/*.c lib/*/*.c)))
NUMERICS_OBJECTS := $(call objects,$(wildcard numerics/*/*.c numerics/*/*/*.c numerics/*/*/*/*.c))
CLI_OBJECTS := $(call objects,$(filter-out src/mpi/%,$(wildcard src/*/*.c src/*/*.cc)))
TOOLS := $(patsubst src/%.c,$(BIN)/%,$(wildcard src/mo-*.c)) $(if $(filter 1,$(MPI)),$(BIN)/mo-solve-mpi)
UNIT_TESTS := $(patsubst %.c,$(B)/%,$(wildcard tests/unit/test_*.c))
FORTRAN_TEST := $(B)/tests/unit/test_fortran
UNIT_OBJECTS := $(call objects,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
FUZZERS := $(patsubst %.c,$(B)/%,$(wildcard tests/fuzz/*.c))
BENCH_OBJECTS := $(call objects,$(wildcard tests/bench/*.c))

COMPILE = $(CC) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

# Each step prints a short line, or with V=1 its command.
SAY = $(if $(filter 1,$(V)),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '$(1) $(notdir $@)';))

# Use every core, unless -j was given or `clean` must finish first.
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
JOBS_GIVEN := $(filter -j%,$(shell echo "$$MAKEFLAGS"))
MAKEFLAGS += $(if $(JOBS_GIVEN),,-j$(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1))
endif

.PHONY: all programs setup check validate bench demo reproduce fuzz fuzzers lint format install uninstall \
    dist clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(TOOLS) $(LIB)

programs: all $(UNIT_TESTS) $(FORTRAN_TEST) $(B)/bench

setup:
	@scripts/setup $(PACKAGES)

check: all $(UNIT_TESTS) $(FORTRAN_TEST)
	@tests/run $(BIN) $(UNIT_TESTS) $(FORTRAN_TEST)

WITH_TOOLS = PATH="$(abspath $(BIN)):$$PATH"

validate: all
	@$(WITH_TOOLS) tests/python tests/validate/validate.py --pictures build/validate
	@$(WITH_TOOLS) tests/python tests/validate/sampled/score.py

bench: all $(B)/bench
	@$(B)/bench
	@$(WITH_TOOLS) tests/bench/processes.sh

demo: all
	@$(WITH_TOOLS) examples/demo.sh build/demo

reproduce: all
	@$(WITH_TOOLS) examples/reproduce.sh build/reproduce

# The kernel parses nothing, and takes many minutes to instrument.
FUZZ_SECONDS ?= 600
fuzz: all
	@$(MAKE) VARIANT=fuzz CC=clang CXX=clang++ KERNEL_CFLAGS=-fno-sanitize=all fuzzers \
	    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	@$(WITH_TOOLS) tests/fuzz/run build/fuzz $(FUZZ_SECONDS)

fuzzers: $(FUZZERS)

lint:
	@scripts/lint $(MO_CPPFLAGS)

format:
	@scripts/lint --format

# Each installed file, as MODE:SOURCE:DIRECTORY.
into = $(foreach file,$(2),'$(1):$(file):$(DESTDIR)$(3)')
INSTALLED = $(call into,755,$(sort $(TOOLS) $(wildcard $(BIN)/mo-solve-mpi)),$(bindir)) \
    $(call into,644,$(LIB),$(libdir)) \
    $(call into,644,$(B)/multiop.pc,$(libdir)/pkgconfig) \
    $(call into,644,lib/mo.h lib/mo.f90,$(includedir)) \
    $(foreach n,1 3 5 7,$(call into,644,$(wildcard man/*.$(n)),$(mandir)/man$(n))) \
    $(call into,644,$(TOOLS:$(BIN)/%=$(B)/completions/%),$(datadir)/bash-completion/completions) \
    $(call into,644,README.md COPYING,$(docdir)) \
    $(call into,644,$(wildcard docs/*.md docs/*.png),$(docdir)/docs) \
    $(call into,755,$(wildcard examples/*.sh),$(docdir)/examples) \
    $(call into,644,examples/curl.c examples/curl.f90,$(docdir)/examples)
EACH_INSTALLED = printf '%s\n' $(INSTALLED) | while IFS=: read -r mode file directory

install: all $(B)/multiop.pc $(TOOLS:$(BIN)/%=$(B)/completions/%)
	@$(EACH_INSTALLED); do \
	    install -d "$$directory" && install -m $$mode $$file "$$directory" || exit; \
	done
	@[ -n '$(DESTDIR)' ] || ! command -v mandb >/dev/null || mandb -q '$(mandir)' 2>/dev/null || :

# The index of the manual goes too, if no pages are left for it.
uninstall:
	@$(EACH_INSTALLED); do rm -f "$$directory/$${file##*/}"; done
	@cd '$(DESTDIR)$(mandir)' 2>/dev/null && [ -z "$$(find . -path './man*/*')" ] && \
	    rm -f index.db CACHEDIR.TAG && rmdir cat? 2>/dev/null || :
	@rmdir '$(DESTDIR)$(docdir)/docs' '$(DESTDIR)$(docdir)/examples' '$(DESTDIR)$(docdir)' 2>/dev/null || :

$(B)/multiop.pc: lib/multiop.pc.in FORCE
	@mkdir -p $(@D)
	@sed -e 's|@includedir@|$(includedir)|; s|@libdir@|$(libdir)|' \
	    -e 's|@version@|$(VERSION)|; s|@libs@|$(PUBLIC_LIBS)|' $< >$@

$(B)/completions/%: scripts/completion.bash
	@mkdir -p $(@D)
	@cp $< $@

DISTRIBUTED := .ci .clang-format .clang-tidy .gitignore COPYING Makefile README.md \
    docs examples lib man numerics scripts src tests
dist:
	tar -czf multiop-$(VERSION).tar.gz --exclude=libmo.a --sort=name --owner=0 --group=0 \
	    --transform='s,^,multiop-$(VERSION)/,' $(DISTRIBUTED)

clean:
	rm -rf bin build lib/libmo.a

# Every object depends on this record of the flags, so a change of flags rebuilds. It also holds
# back the compiler until `setup` has finished, under -j.
FLAGS = $(COMPILE) $(CXX) $(CXXFLAGS) $(LDFLAGS) $(LDLIBS)
$(B)/flags: FORCE | $(filter setup,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	@echo '$(subst ','\'',$(FLAGS))' | cmp -s - $@ || echo '$(subst ','\'',$(FLAGS))' >$@

$(B)/%.o: %.c $(B)/flags
	@mkdir -p $(@D)
	$(call SAY,compile) $(COMPILE) $(TUNING) -c -o $@ $<

# The C compiler does the linking, and clang then leaves out the runtime of the vptr sanitizer.
$(B)/%.o: %.cc $(B)/flags
	@mkdir -p $(@D)
	$(call SAY,compile) $(CXX) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CXXFLAGS) $(CXXFLAGS) -fno-sanitize=vptr -MMD -MP -c -o $@ $<

# Tracking the variables of so much inlined code would double the time to compile it.
KERNEL_CFLAGS = $(if $(filter -g,$(CFLAGS)),-g1)
define KERNEL_RULE
$$(B)/%-$(1).o: %.c $$(B)/flags
	@mkdir -p $$(@D)
	$$(call SAY,compile) $$(COMPILE) -ffp-contract=fast -DMO_KERNEL_$(1) $$(KERNEL_FLAGS_$(1)) $$(KERNEL_CFLAGS) -c -o $$@ $$<
endef
$(foreach set,$(KERNELS),$(eval $(call KERNEL_RULE,$(set))))

# The archive may be linked into a shared object.
# Fused multiply-adds, as in the kernels, for the two files in which a flow with shocks spends most.
$(call objects,$(addprefix numerics/pde/flow/,shocks/weno.c laws/eigenvectors.c)): private MO_CFLAGS += -ffp-contract=fast
$(LIB_OBJECTS): private MO_CFLAGS += -fPIC -fno-semantic-interposition
$(LIB): $(LIB_OBJECTS)
$(B)/libcli.a: $(CLI_OBJECTS)
$(NUMERICS): $(NUMERICS_OBJECTS)
$(LIB) $(NUMERICS) $(B)/libcli.a:
	@rm -f $@
	$(call SAY,archive) $(AR) rcs $@ $^

$(BIN)/%: $(B)/src/%.o $(B)/libcli.a $(NUMERICS) $(LIB)
	@mkdir -p $(@D)
	$(call SAY,link) $(LINK) -o $@ $^ $(CLI_LIBS) $(MO_LIBS) $(LDLIBS)

$(BIN)/mo-solve-mpi: $(wildcard src/mpi/*.[ch]) $(B)/libcli.a $(NUMERICS) $(LIB)
	@mkdir -p $(@D)
	$(call SAY,link) $(MPICC) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter-out %.h,$^) \
	    $(CLI_LIBS) $(MO_LIBS) $(LDLIBS)

$(UNIT_TESTS): %: %.o $(UNIT_OBJECTS) $(NUMERICS) $(LIB)
	$(call SAY,link) $(LINK) -o $@ $^ -lcmocka $(MO_LIBS) $(LDLIBS)

FORTRAN = $(GFORTRAN) -std=f2008 -O1 -Wall -Wextra $(filter -Werror,$(CFLAGS)) -fcheck=bounds -J$(@D) -c
$(FORTRAN_TEST): lib/mo.f90 tests/unit/test_fortran.f90 $(LIB)
	@mkdir -p $(@D)
	$(call SAY,link) $(FORTRAN) -o $(@D)/mo.o lib/mo.f90 && $(FORTRAN) -o $@.o tests/unit/test_fortran.f90 && \
	    $(LINK) -o $@ $@.o $(@D)/mo.o $(LIB) -lgfortran $(PUBLIC_LIBS) $(LDLIBS)

$(B)/tests/fuzz/ranges: private WRAP := -Wl,--wrap=cli_die
$(FUZZERS): %: %.o $(B)/libcli.a $(NUMERICS) $(LIB)
	$(call SAY,link) $(LINK) -fsanitize=fuzzer $(WRAP) -o $@ $^ $(CLI_LIBS) $(MO_LIBS) $(LDLIBS)

# Only the baselines that the library is measured against are tuned to this processor.
$(B)/tests/bench/baselines.o: private TUNING := -O3 -funroll-loops -march=native -ffp-contract=fast
HYPRE := $(wildcard /usr/include/hypre)
$(B)/tests/bench/elliptic.o: private TUNING = $(if $(HYPRE),-DHAVE_HYPRE -isystem $(HYPRE) \
    $(patsubst -I%,-isystem %,$(shell pkg-config --cflags mpi-c)))
$(B)/bench: $(BENCH_OBJECTS) $(NUMERICS) $(LIB)
	$(call SAY,link) $(LINK) -o $@ $^ $(if $(HYPRE),-lHYPRE $(shell pkg-config --libs mpi-c)) -llapack $(MO_LIBS) $(LDLIBS)

-include $(wildcard $(B)/*/*.d $(B)/*/*/*.d $(B)/*/*/*/*.d $(B)/*/*/*/*/*.d)
