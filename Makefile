# multiop. `make` builds; README.md lists the other targets.

CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
MPICC ?= mpicc

# Where things go. A second build, with other flags, sets VARIANT and stays under build/.
B := build/$(or $(VARIANT),default)
BIN := $(if $(VARIANT),$(B)/bin,bin)
LIB := $(if $(VARIANT),$(B),lib)/libmo.a

WARNINGS := -Wall -Wextra -Wconversion -Wshadow
MO_CPPFLAGS := -Ilib -Isrc -D_XOPEN_SOURCE=700
MO_CFLAGS := -std=c11 -fopenmp -ffp-contract=off -fno-math-errno $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes \
    -Wno-missing-field-initializers
MO_CXXFLAGS := -std=c++17 $(WARNINGS)
MO_LIBS := -fopenmp -lfftw3 -lgsl -lgslcblas -lmpfr -lgmp -lm
CLI_LIBS := -lmuparser -lstdc++

# The kernel is compiled once for each instruction set, and chosen when a plan is made.
KERNELS := none $(if $(filter x86_64-%,$(shell $(CC) -dumpmachine)),avx2 avx512)
KERNEL_FLAGS_avx2 := -mavx2 -mfma
KERNEL_FLAGS_avx512 := -mavx512f -mfma

objects = $(patsubst %,$(B)/%.o,$(basename $(1)))
KERNEL_OBJECTS := $(KERNELS:%=$(B)/lib/apply/kernel-%.o)
LIB_OBJECTS := $(KERNEL_OBJECTS) \
    $(call objects,$(filter-out %/kernel.c,$(wildcard lib/*.c lib/*/*.c lib/*/*/*.c)))
CLI_OBJECTS := $(call objects,$(filter-out src/mpi/%,$(wildcard src/*/*.c src/*/*.cc)))
TOOLS := $(patsubst src/%.c,$(BIN)/%,$(wildcard src/mo-*.c)) $(if $(filter 1,$(MPI)),$(BIN)/mo-solve-mpi)
UNIT_TESTS := $(patsubst %.c,$(B)/%,$(wildcard tests/unit/test_*.c))
UNIT_OBJECTS := $(call objects,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
BENCH_OBJECTS := $(call objects,$(wildcard tests/bench/*.c))

COMPILE = $(CC) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

.PHONY: all setup check bench demo programs lint format clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(TOOLS) $(LIB)

programs: all $(UNIT_TESTS) $(B)/bench

setup:
	@scripts/setup $(PACKAGES)

check: all $(UNIT_TESTS)
	@tests/run $(BIN) $(UNIT_TESTS)

bench: $(B)/bench
	@$(B)/bench

demo: all
	@PATH="$(abspath $(BIN)):$$PATH" examples/demo.sh build/demo

lint:
	@scripts/lint $(MO_CPPFLAGS)

format:
	@scripts/lint --format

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
	$(COMPILE) $(TUNING) -c -o $@ $<

$(B)/%.o: %.cc $(B)/flags
	@mkdir -p $(@D)
	$(CXX) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CXXFLAGS) $(CXXFLAGS) -MMD -MP -c -o $@ $<

$(KERNEL_OBJECTS): $(B)/lib/apply/kernel-%.o: lib/apply/kernel.c $(B)/flags
	@mkdir -p $(@D)
	$(COMPILE) -ffp-contract=fast -DMO_KERNEL_$* $(KERNEL_FLAGS_$*) -c -o $@ $<

$(LIB): $(LIB_OBJECTS)
$(B)/libcli.a: $(CLI_OBJECTS)
$(LIB) $(B)/libcli.a:
	rm -f $@
	$(AR) rcs $@ $^

$(BIN)/%: $(B)/src/%.o $(B)/libcli.a $(LIB)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CLI_LIBS) $(MO_LIBS) $(LDLIBS)

$(BIN)/mo-solve-mpi: src/mpi/mo-solve-mpi.c $(B)/libcli.a $(LIB)
	@mkdir -p $(@D)
	$(MPICC) $(MO_CPPFLAGS) $(CPPFLAGS) $(MO_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ \
	    $(CLI_LIBS) $(MO_LIBS) $(LDLIBS)

$(UNIT_TESTS): %: %.o $(UNIT_OBJECTS) $(LIB)
	$(LINK) -o $@ $^ -lcmocka $(MO_LIBS) $(LDLIBS)

# Only the baselines that the library is measured against are tuned to this processor.
$(B)/tests/bench/baselines.o: private TUNING := -O3 -funroll-loops -march=native -ffp-contract=fast
$(B)/bench: $(BENCH_OBJECTS) $(LIB)
	$(LINK) -o $@ $^ -llapack $(MO_LIBS) $(LDLIBS)

-include $(wildcard $(B)/*/*.d $(B)/*/*/*.d $(B)/*/*/*/*.d)
