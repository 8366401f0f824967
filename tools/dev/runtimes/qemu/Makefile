# Copied into the ports folder of MicroPython's source. make CPU=armv7emsp | rv32imc | xtensawin
BUILD = build-$(CPU)
include ../../py/mkenv.mk
include $(TOP)/py/py.mk

ifeq ($(CPU),armv7emsp)
CROSS_COMPILE = arm-none-eabi-
ARCH = -mthumb -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
LIBS = -lc
else ifeq ($(CPU),rv32imc)
CROSS_COMPILE = riscv64-unknown-elf-
ARCH = -march=rv32imc -mabi=ilp32 -mno-relax
PICOLIBC = /usr/lib/picolibc/riscv64-unknown-elf
CFLAGS += -isystem $(PICOLIBC)/include
LIBS = $(PICOLIBC)/lib/rv32im/ilp32/libc.a
else
CROSS_COMPILE = xtensa-lx106-elf-
CFLAGS += -mabi=windowed -mtext-section-literals -mauto-litpools -Wa,windows.inc -isystem /usr/lib/xtensa-lx106-elf/include
endif

CFLAGS += $(ARCH) -I. -I$(TOP) -I$(BUILD) -std=gnu99 -O1 -DNDEBUG -fsingle-precision-constant -ffunction-sections
SRC_C = main.c extmod/modtime.c shared/libc/string0.c shared/libc/printf.c \
	$(filter-out %/thumb_vfp_sqrtf.c,$(patsubst $(TOP)/%,%,$(wildcard $(TOP)/lib/libm/*.c)))
SRC_QSTR += main.c extmod/modtime.c
OBJ = $(PY_O) $(addprefix $(BUILD)/,$(SRC_C:.c=.o))
$(BUILD)/shared/libc/string0.o: CFLAGS += -fno-builtin

all: $(BUILD)/micropython
ifeq ($(CPU),xtensawin)
# libgcc knows no register windows, so each call into it is renamed to a wrapper in xtensawin.S.
$(BUILD)/micropython: $(OBJ) $(CPU).S
	$(LD) -r --no-relax -o $@.o $(OBJ)
	helpers=$$($(CROSS_COMPILE)nm -u $@.o | grep -oE '__[a-z]+[sd][fi][0-9]?$$'); \
	$(OBJCOPY) $$(for name in $$helpers; do echo --redefine-sym $$name=windowed$$name; done) $@.o; \
	$(CC) -Wa,windows.inc -mtext-section-literals -DHELPERS=$$(echo $$helpers | tr ' ' ,) -c $(CPU).S -o $@-start.o
	$(CC) -nostdlib -Wl,--gc-sections,--no-relax,-Ttext-segment=0x400000 -o $@ $@-start.o $@.o -lgcc
else
$(BUILD)/micropython: $(OBJ) $(CPU).S
	$(CC) $(ARCH) -nostdlib -Wl,--gc-sections -o $@ $(CPU).S $(OBJ) $(LIBS) -lgcc
endif

include $(TOP)/py/mkrules.mk
