BUILD ?= build
CFLAGS ?= -O2 -g
FLAGS := -std=c11 -D_GNU_SOURCE -pthread -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wconversion -Iinclude -I. -MMD -MP
LIBS := -ljemalloc -lxxhash -lcjson -lm
LIB := $(filter-out mm/arena_checked.c,$(shell find mm scheduler engine -name '*.c' 2>/dev/null))
APP := $(shell find models cli -name '*.c' 2>/dev/null)
$(BUILD)/weft: $(patsubst %.c,$(BUILD)/obj/%.o,$(LIB) $(APP))
	$(CC) $(CFLAGS) -pthread $^ $(LIBS) -o $@
$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -c $< -o $@
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
