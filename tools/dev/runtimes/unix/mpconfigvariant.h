// The 32-bit builds of MicroPython's Unix port. build.sh defines one of mpy32f, mpy32t, mpy32c, mpy32n and mpy32s.

#define MICROPY_FLOAT_IMPL (MICROPY_FLOAT_IMPL_FLOAT)

#if !mpy32f && !mpy32t
// CircuitPython's objects, with floats of 30 bits.
#define MICROPY_OBJ_REPR (MICROPY_OBJ_REPR_C)
typedef int mp_int_t;
typedef unsigned mp_uint_t;
#endif

#if mpy32c || mpy32s
#define MICROPY_ENABLE_PYSTACK (1)
#endif

#if mpy32n || mpy32s
#define MICROPY_LONGINT_IMPL (MICROPY_LONGINT_IMPL_NONE)
#define MICROPY_EMIT_X86 (0)
#endif

#if !mpy32s
#define MICROPY_CONFIG_ROM_LEVEL (MICROPY_CONFIG_ROM_LEVEL_EXTRA_FEATURES)
#include "../mpconfigvariant_common.h"
#else
// CircuitPython starts from the core features too. These are what its SAMD21 builds take away,
#define MICROPY_CONFIG_ROM_LEVEL (MICROPY_CONFIG_ROM_LEVEL_CORE_FEATURES)
#define MICROPY_BUILTIN_METHOD_CHECK_SELF_ARG (0)
#define MICROPY_CPYTHON_COMPAT (0)
#define MICROPY_ERROR_REPORTING (MICROPY_ERROR_REPORTING_TERSE)
#define MICROPY_PY_ASYNC_AWAIT (0)
#define MICROPY_PY_BUILTINS_COMPLEX (0)
#define MICROPY_PY_IO (0)

// what they add,
#define MICROPY_ENABLE_SOURCE_LINE (1)
#define MICROPY_PERSISTENT_CODE_LOAD (1)
#define MICROPY_PORT_BUILTINS { MP_ROM_QSTR(MP_QSTR_open), MP_ROM_PTR(&mp_vfs_open_obj) },
#define MICROPY_PY_ARRAY_SLICE_ASSIGN (1)
#define MICROPY_PY_BUILTINS_MEMORYVIEW (1)
#define MICROPY_PY_BUILTINS_ROUND_INT (1)
#define MICROPY_PY_BUILTINS_STR_UNICODE (1)
#define MICROPY_PY_DESCRIPTORS (1)
#define MICROPY_PY_FSTRINGS (1)
#define MICROPY_PY_OS (1)
#define MICROPY_PY_SYS_MAXSIZE (1)
#define MICROPY_PY_SYS_STDFILES (1)
#define MICROPY_PY_TIME (1)
#define MICROPY_STACK_CHECK (1)

// and what the Unix port and the tests of allocation need.
#define MICROPY_DEBUG_PRINTERS (1)
#define MICROPY_HELPER_REPL (1)
#define MICROPY_KBD_EXCEPTION (1)
#define MICROPY_MALLOC_USES_ALLOCATED_SIZE (1)
#define MICROPY_MEM_STATS (1)
#define MICROPY_PY_MICROPYTHON_MEM_INFO (1)
extern const struct _mp_obj_fun_builtin_var_t mp_vfs_open_obj;
#endif
