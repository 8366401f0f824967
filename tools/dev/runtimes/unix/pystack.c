// A Python stack of PYSTACK_BYTES, from the environment, and the module `pystack`, which measures its use:
//
//     counted(function)     a function or method whose use counts, from its own frame down
//     uncounted(function)   one whose use does not, since it stands for a board's C code
//     take_peak()           the most bytes counted since the last such call
#include <stdlib.h>

#include "py/runtime.h"

#if MICROPY_ENABLE_PYSTACK

void __real_mp_pystack_init(void *start, void *end);
void *__real_mp_pystack_alloc(size_t n_bytes);

static uint8_t *counted_from; // NULL while nothing counts
static mp_int_t peak_bytes;

void __wrap_mp_pystack_init(void *start, void *end) {
    const char *setting = getenv("PYSTACK_BYTES");
    if (setting) {
        start = malloc(atoi(setting));
        end = (uint8_t *)start + atoi(setting);
    }
    __real_mp_pystack_init(start, end);
}

void *__wrap_mp_pystack_alloc(size_t n_bytes) {
    void *block = __real_mp_pystack_alloc(n_bytes);
    if (counted_from) {
        peak_bytes = MAX(peak_bytes, MP_STATE_THREAD(pystack_cur) - counted_from);
    }
    return block;
}

typedef struct {
    mp_obj_base_t base;
    mp_obj_t function;
    bool counts;
} wrapper_t;

static mp_obj_t wrapper_call(mp_obj_t self, size_t n_args, size_t n_kw, const mp_obj_t *args) {
    wrapper_t *wrapper = MP_OBJ_TO_PTR(self);
    uint8_t *outer = counted_from;
    nlr_buf_t nlr;
    if (nlr_push(&nlr)) {
        counted_from = outer;
        nlr_jump(nlr.ret_val);
    }
    counted_from = wrapper->counts ? MP_STATE_THREAD(pystack_cur) : NULL;
    mp_obj_t result = mp_call_function_n_kw(wrapper->function, n_args, n_kw, args);
    counted_from = outer;
    nlr_pop();
    return result;
}
static MP_DEFINE_CONST_OBJ_TYPE(wrapper_type, MP_QSTR_function, MP_TYPE_FLAG_BINDS_SELF, call, wrapper_call);

static mp_obj_t wrap(mp_obj_t function, bool counts) {
    wrapper_t *wrapper = mp_obj_malloc(wrapper_t, &wrapper_type);
    wrapper->function = function;
    wrapper->counts = counts;
    return MP_OBJ_FROM_PTR(wrapper);
}

static mp_obj_t counted(mp_obj_t function) {
    return wrap(function, true);
}
static MP_DEFINE_CONST_FUN_OBJ_1(counted_obj, counted);

static mp_obj_t uncounted(mp_obj_t function) {
    return wrap(function, false);
}
static MP_DEFINE_CONST_FUN_OBJ_1(uncounted_obj, uncounted);

static mp_obj_t take_peak(void) {
    mp_obj_t peak = MP_OBJ_NEW_SMALL_INT(peak_bytes);
    peak_bytes = 0;
    return peak;
}
static MP_DEFINE_CONST_FUN_OBJ_0(take_peak_obj, take_peak);

static const mp_rom_map_elem_t globals_table[] = {
    { MP_ROM_QSTR(MP_QSTR___name__), MP_ROM_QSTR(MP_QSTR_pystack) },
    { MP_ROM_QSTR(MP_QSTR_counted), MP_ROM_PTR(&counted_obj) },
    { MP_ROM_QSTR(MP_QSTR_uncounted), MP_ROM_PTR(&uncounted_obj) },
    { MP_ROM_QSTR(MP_QSTR_take_peak), MP_ROM_PTR(&take_peak_obj) },
};
static MP_DEFINE_CONST_DICT(globals, globals_table);
const mp_obj_module_t pystack_module = { { &mp_type_module }, (mp_obj_dict_t *)&globals };
MP_REGISTER_MODULE(MP_QSTR_pystack, pystack_module);

#endif
