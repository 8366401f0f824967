# SSE rounds each step to float32, as a board does; the x87 keeps excess precision.
CFLAGS += -D$(VARIANT)=1 -msse2 -mfpmath=sse
# These two calls go to pystack.c first.
LDFLAGS += -Wl,--wrap=mp_pystack_init,--wrap=mp_pystack_alloc

FROZEN_MANIFEST =
MICROPY_PY_BTREE = 0
MICROPY_PY_FFI = 0
MICROPY_PY_JNI = 0
MICROPY_PY_SOCKET = 0
MICROPY_PY_SSL = 0
MICROPY_PY_THREAD = $(if $(filter mpy32t,$(VARIANT)),1,0)
MICROPY_SSL_MBEDTLS = 0
MICROPY_VFS_FAT = 0
MICROPY_VFS_LFS1 = 0
MICROPY_VFS_LFS2 = 0
