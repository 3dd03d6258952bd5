# Fuzzing, for the Makefile. docs/architecture.md says what it checks.

FUZZ ?= tables hmd socsim topologies config folders
FUZZ_SECONDS ?= 600
FUZZ_CORPUS ?= $(BUILD)/fuzz/corpus

.PHONY: fuzz fuzzers

fuzz: $(BUILD)/weft
	@$(MAKE) fuzzers CC=clang SANITIZE=address BUILD=$(BUILD)/fuzz \
		CFLAGS='-O1 -gline-tables-only -fsanitize=fuzzer-no-link'
	@sh tests/fuzz/run.sh $(BUILD) $(FUZZ_CORPUS) $(FUZZ_SECONDS) $(FUZZ)

fuzzers: $(FUZZ:%=$(BUILD)/fuzz-%)

FUZZ_SHARED := $(BUILD)/obj/tests/fuzz/harness.o $(BUILD)/obj/tests/fuzz/rates.o

# A twin may call no hook but its own.
$(BUILD)/fuzz-folders: COMPILE_TWIN := $(filter-out -fsanitize=%,$(COMPILE_TWIN))
$(BUILD)/fuzz-folders: $(filter-out %/cli/main.o,$(COMMAND)) $(MODELS) $(BUNDLED_TWINS) \
	$(BUILD)/made/bundled_twins.o
$(FUZZ:%=$(BUILD)/fuzz-%): $(BUILD)/fuzz-%: $(BUILD)/obj/tests/fuzz/%.o $(FUZZ_SHARED) $(LIBRARY)
	$(call say,link,$@) $(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(LIBS) -o $@

-include $(wildcard $(BUILD)/obj/tests/fuzz/*.d)
