# make             the weft command and libweft; installs nothing
# make demo        a demographic run, and its report
# make test        the tests; SANITIZE=address or SANITIZE=thread; ONLY='suite/*' picks some
# make stress      random models and options against the sequential run; FIRST, COUNT, SANITIZE
# make protocol    every interleaving of a model of visits, rollback and GVT, with spin
# make fuzz        libFuzzer on the readers of files; FUZZ=name picks one, FUZZ_SECONDS=600 for each
# make bench       speed against the baseline loop; BENCH holds arguments for bench/run.py
# make lint        layout, clang-tidy, layers of includes, and the scripts
# make typecheck   every warning as an error, under gcc and clang
# make format      lay out the C files
# make install     into PREFIX, which is /usr/local unless set, below DESTDIR; also uninstall
# make dist        a tarball of the sources
# make deb         a Debian package
# make installcheck  uses both kinds of installation, in temporary folders
# make clean
#
# Each from demo to format, and deb and installcheck, first installs the Debian packages that it lacks.

BUILD ?= build$(if $(SANITIZE),/$(SANITIZE))
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
NM ?= nm
JOBS ?= $(shell nproc)
MAKEFLAGS += --no-print-directory

api_constant = $(subst ",,$(shell awk '$$2 == "$1" { print $$3 }' include/weft/api.h))
VERSION := $(call api_constant,WEFT_VERSION)
SONAME := libweft.so.$(call api_constant,WEFT_ABI)

# Contracted arithmetic would let results differ from one processor to another.
LANGUAGE := -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno -Iinclude -I.
WARNINGS := -Wall -Wextra -Wconversion
STRICT := $(WARNINGS) -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror
LIBS := -lhwloc -lxxhash -lcjson -lexpat -lpng -lm

SANITIZER_address := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZER_thread := -fsanitize=thread
SANITIZER := $(SANITIZER_$(SANITIZE))

# A sanitizer has to see every allocation, so it gets arenas that do not use jemalloc.
ifeq ($(SANITIZE),)
UNUSED_ALLOCATOR := mm/allocator_checked.c
LIBS := -ljemalloc $(LIBS)
else ifneq ($(SANITIZER),)
UNUSED_ALLOCATOR := mm/allocator_jemalloc.c
else
$(error SANITIZE is '$(SANITIZE)'; use address or thread)
endif

# The MPI bridge is a plug-in. The shell asks for its flags, since make may first have to install MPI.
MPICC ?= mpicc
TRANSPORT := engine/bridge/mpi_transport.c
MPI_HEADERS := $$($(MPICC) --showme:incdirs | sed 's/[^ ][^ ]*/-isystem &/g')

find = $(sort $(foreach folder,$(wildcard $1),$(shell find $(folder) -name '$2')))
TEMPLATES := $(call find,cli/new,*.c)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(UNUSED_ALLOCATOR) $(TRANSPORT) $(TEMPLATES),$(call find,$1,*.c)))

LIBRARY_FOLDERS := mm scheduler engine abm
PRODUCT_FOLDERS := include $(LIBRARY_FOLDERS) models cli compat
LIBRARY := $(call objects,$(LIBRARY_FOLDERS)) $(BUILD)/made/embedded.o
MODELS := $(call objects,models)
COMMAND := $(call objects,cli) $(BUILD)/made/page.o $(BUILD)/made/templates.o
ROOTSIM := $(call objects,compat/rootsim)
TESTS := $(filter-out $(call objects,tests/fuzz),$(call objects,tests)) $(ROOTSIM)

# Each models/NAME.c defines NAME_model, and models/NAME/ holds its other files. The list is in the
# same place for every build, so that any tool finds it.
BUNDLED := $(filter-out bundled,$(sort $(basename $(notdir $(wildcard models/*.c)))))
MODEL_LIST := build/bundled.def

# A twin is a model compiled to report its stores. See docs/compiling.md.
twin_parts = $(patsubst %.c,$(BUILD)/twin/%.o,$1.c $(call find,$1,*.c))
TWINNED := $(BUNDLED:%=models/%) $(basename $(call find,tests,*_model.c))
TWIN_PARTS := $(foreach model,$(TWINNED),$(call twin_parts,$(model)))
ALL_TWINS := $(TWINNED:%=$(BUILD)/twin/%.twin.o)
BUNDLED_TWINS := $(filter $(BUILD)/twin/models/%,$(ALL_TWINS))
TWINS_TOOL := LD='$(LD)' NM='$(NM)' OBJCOPY='$(OBJCOPY)' sh tools/twins.sh
RECIPE := engine/module/recipe.txt
EMBEDDED := $(call find,include,*.h) engine/module/prelude.h $(RECIPE)

# The report's scripts become one. They only declare, but for main.js, which therefore comes last.
SCRIPTS := $(filter-out %/main.js,$(call find,cli/report/page,*.js)) cli/report/page/main.js
PAGE := cli/report/page/page.html cli/report/page/style.css $(SCRIPTS)

COMPILE := $(CC) $(LANGUAGE) $(WARNINGS) -fPIC -fvisibility=hidden $(SANITIZER) $(CPPFLAGS) $(CFLAGS)
COMPILE_TWIN := $(CC) $(LANGUAGE) -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS)
LINK := $(CC) -pthread $(SANITIZER) $(CFLAGS) $(LDFLAGS)
# A model that is loaded from a file finds the library in the program.
LINK_PROGRAM := $(LINK) '-Wl,--export-dynamic-symbol=weft_*'

# V=1 shows whole commands.
say = $(if $(V),,@echo '  $1 $2';)

.PHONY: all demo test stress protocol bench lint typecheck format clean packages bridge FORCE
.DELETE_ON_ERROR:

all: $(BUILD)/weft $(BUILD)/libweft.a $(BUILD)/libweft.so bridge $(BUILD)/libweft-rootsim.a

# ---- Packages

INSTALLING := $(filter demo test stress protocol fuzz bench lint typecheck format deb installcheck,$(MAKECMDGOALS))

packages:
	@CC='$(CC)' sh tools/packages.sh $(if $(INSTALLING),install $(INSTALLING),check all)

# ---- Building

# These files change only when their text does, so that other flags or a deleted source rebuild.
remember = @mkdir -p $(@D); echo '$(subst ','\'',$1)' >$@.new; \
	if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/obj/compile.txt: FORCE | packages
	$(call remember,$(COMPILE))

$(BUILD)/obj/link.txt: FORCE | packages
	$(call remember,$(LINK_PROGRAM) $(LIBS) $(LIBRARY) $(MODELS) $(COMMAND) $(TESTS) $(EMBEDDED) $(PAGE) $(TEMPLATES))

$(MODEL_LIST): FORCE
	$(call remember,$(foreach name,$(BUNDLED),BUNDLED($(name)_model)))

# Some of gcc's warnings come from its optimiser, which the type check leaves out. With WERROR=1
# they fail the build.
$(LIBRARY) $(MODELS) $(COMMAND): ERRORS := $(if $(WERROR),-Werror)

$(BUILD)/obj/%.o: %.c $(BUILD)/obj/compile.txt | $(MODEL_LIST)
	@mkdir -p $(@D)
	$(call say,compile,$<) $(COMPILE) $(ERRORS) -MMD -MP -c $< -o $@

$(BUILD)/made/%.o: $(BUILD)/made/%.c $(BUILD)/obj/compile.txt
	$(call say,compile,$<) $(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/made/embedded.c: $(EMBEDDED) tools/embed.sh $(BUILD)/obj/link.txt
	@mkdir -p $(@D); sh tools/embed.sh embedded_files $(EMBEDDED) >$@

$(BUILD)/made/page.html: $(PAGE) tools/page.sh $(BUILD)/obj/link.txt
	@mkdir -p $(@D); sh tools/page.sh $(PAGE) >$@

$(BUILD)/made/page.c: $(BUILD)/made/page.html tools/embed.sh
	@sh tools/embed.sh embedded_page $< >$@

$(BUILD)/made/templates.c: $(TEMPLATES) tools/embed.sh $(BUILD)/obj/link.txt
	@mkdir -p $(@D); sh tools/embed.sh embedded_templates $(TEMPLATES) >$@

$(BUILD)/twin/flags.txt: $(RECIPE) tools/twins.sh $(BUILD)/obj/compile.txt
	@mkdir -p $(@D); $(TWINS_TOOL) flags $(CC) >$@

$(TWIN_PARTS): $(BUILD)/twin/%.o: %.c $(BUILD)/twin/flags.txt | $(MODEL_LIST)
	@mkdir -p $(@D)
	$(call say,twin,$<) $(COMPILE_TWIN) @$(BUILD)/twin/flags.txt -MMD -MP -c $< -o $@

.SECONDEXPANSION:
$(ALL_TWINS): $(BUILD)/twin/%.twin.o: $$(call twin_parts,$$*) $(BUILD)/obj/link.txt
	@$(TWINS_TOOL) join $@ $(filter %.o,$^)
	@$(if $(filter $@,$(BUNDLED_TWINS)),$(TWINS_TOOL) check $@)

$(BUILD)/made/bundled_twins.c: $(BUNDLED_TWINS)
$(BUILD)/made/all_twins.c: $(ALL_TWINS)
$(BUILD)/made/bundled_twins.c $(BUILD)/made/all_twins.c:
	@mkdir -p $(@D); $(TWINS_TOOL) table $^ >$@

$(BUILD)/weft: $(BUNDLED_TWINS) $(BUILD)/made/bundled_twins.o
$(BUILD)/weft: $(LIBRARY) $(MODELS) $(COMMAND) $(BUILD)/obj/link.txt
	$(call say,link,$@) $(LINK_PROGRAM) $(filter %.o,$^) $(LIBS) -o $@

$(BUILD)/$(SONAME): $(LIBRARY) $(BUILD)/obj/link.txt
	$(call say,link,$@) $(LINK) -shared -Wl,-soname,$(SONAME) $(LIBRARY) $(LIBS) -o $@

$(BUILD)/libweft.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

# As one object, the archive can keep its internal names to itself, as the shared library does.
$(BUILD)/obj/libweft.o: $(LIBRARY) $(BUILD)/obj/link.txt
	$(call say,link,$@) $(LD) -r $(LIBRARY) -o $@ && $(OBJCOPY) --localize-hidden $@

# This one is only ever static: a stuck event is evicted only in the file that holds its handler.
$(BUILD)/obj/libweft-rootsim.o: $(ROOTSIM) $(BUILD)/obj/link.txt
	$(call say,link,$@) $(LD) -r $(ROOTSIM) -o $@ && $(OBJCOPY) --localize-hidden $@

$(BUILD)/libweft.a $(BUILD)/libweft-rootsim.a: $(BUILD)/%.a: $(BUILD)/obj/%.o
	$(call say,archive,$@) rm -f $@ && $(AR) rcs $@ $<

$(BUILD)/weft-tests: $(ALL_TWINS) $(BUILD)/made/all_twins.o
$(BUILD)/weft-tests: $(LIBRARY) $(MODELS) $(TESTS) $(BUILD)/obj/link.txt
	$(call say,link,$@) $(LINK_PROGRAM) $(filter %.o,$^) $(LIBS) -lcriterion -o $@

bridge: | packages
	@if echo '#include <mpi.h>' | $(MPICC) -E -x c - >/dev/null 2>&1; then \
		$(MAKE) -s $(BUILD)/libweft-mpi.so; fi

$(BUILD)/libweft-mpi.so: $(TRANSPORT) engine/bridge/transport.h $(call find,include,*.h)
	@mkdir -p $(@D)
	$(call say,link,$@) OMPI_CC='$(CC)' $(MPICC) $(LANGUAGE) $(WARNINGS) -fPIC -fvisibility=hidden \
		$(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -shared $< -o $@

$(BUILD)/phold_baseline: bench/phold_baseline.c | packages
	@mkdir -p $(@D)
	$(call say,compile,$<) $(CC) -O2 $< -lm -o $@

# Linked as `pkg-config weft-rootsim` would.
$(BUILD)/phold_rootsim: bench/phold_rootsim.c $(BUILD)/libweft-rootsim.a $(BUILD)/libweft.so
	$(call say,link,$@) $(LINK) -ffp-contract=off -Icompat/rootsim $< -L$(BUILD) \
		'-Wl,-rpath,$$ORIGIN' -lweft-rootsim -lweft -lm -o $@

-include $(patsubst %.o,%.d,$(LIBRARY) $(MODELS) $(COMMAND) $(TESTS) $(TWIN_PARTS))
-include $(BUILD)/made/bundled_twins.d $(BUILD)/made/all_twins.d

clean:
	rm -rf $(BUILD)

include packaging/install.mk
include tests/fuzz/fuzz.mk

# ---- Running

demo: $(BUILD)/weft
	$(BUILD)/weft run demography --out runs/demo --force
	@echo; echo 'Open this in a browser: file://$(subst ','\'',$(CURDIR))/runs/demo/report.html'

# In these suites no two threads meet, or only as they do in others, so TSan would just take long.
LONE_SUITES := balance_*|demography_*|format*|heap|input_*|module|projection_accuracy|queue|random_*
LONE_SUITES := $(LONE_SUITES)|*_files|report_*|topology|verify|waiting
ONLY ?= $(if $(filter thread,$(SANITIZE)),!($(LONE_SUITES))/*)

test: all $(BUILD)/weft-tests
	@sh tools/run_tests.sh $(BUILD)/weft-tests --jobs $(JOBS) --timeout 300 $(if $(ONLY),--filter '$(ONLY)')

FIRST ?= 1
COUNT ?= 10000

stress: $(BUILD)/weft-tests
	@sh tests/stress/stress.sh $(BUILD)/weft-tests $(FIRST) $(COUNT) $(JOBS)

protocol: packages
	@sh tests/protocol/check.sh $(BUILD)/protocol

bench: $(BUILD)/weft $(BUILD)/phold_baseline $(BUILD)/phold_rootsim bridge
	python3 bench/run.py --build $(BUILD) $(BENCH)

# ---- Checking

C_FILES = $(call find,$(PRODUCT_FOLDERS) tests bench docs,*.[ch])
# With its usual budget of paths, clang-tidy's analyser would take most of CI's time.
ANALYSER ?= -Xclang -analyzer-config -Xclang max-nodes=5000
each = printf '%s\n' $1 | xargs -P $(JOBS) -I {}

lint: packages $(MODEL_LIST)
	@echo '  clang-format'; clang-format --dry-run --Werror $(C_FILES)
	python3 tools/check_layers.py
	mypy --strict --cache-dir $(BUILD)/mypy $(call find,tools bench tests,*.py)
	@echo '  tsc'; tsc --allowJs --checkJs --strict --noEmit --noUnusedLocals --noUnusedParameters \
		--noImplicitReturns --skipLibCheck --target es2020 $(SCRIPTS) $(call find,tests,*.js)
	shellcheck .ci/run packaging/completion.bash $(call find,tools packaging bench tests,*.sh)
	@echo '  clang-tidy'; $(call each,$(filter %.c,$(C_FILES))) \
		clang-tidy --quiet {} -- $(LANGUAGE) $(MPI_HEADERS) -Icompat/rootsim \
		-fno-caret-diagnostics $(ANALYSER)

typecheck: packages $(MODEL_LIST)
	@echo '  gcc'; $(call each,$(call find,$(PRODUCT_FOLDERS),*.c)) \
		gcc $(LANGUAGE) $(MPI_HEADERS) $(STRICT) -fsyntax-only {}
	@echo '  clang'; $(call each,$(call find,$(PRODUCT_FOLDERS),*.c)) \
		clang $(LANGUAGE) $(MPI_HEADERS) $(STRICT) -fsyntax-only {}

format: packages
	@clang-format -i $(C_FILES)
