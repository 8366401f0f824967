// `micropython SCRIPT [ARGUMENT]...`, which imports from the folders of MICROPYPATH, as the Unix port does.
// The compilers are for bare boards, so this makes Linux's system calls itself, and qemu-user serves them.
#include <setjmp.h>
#include <string.h>

#include "py/builtin.h"
#include "py/compile.h"
#include "py/gc.h"
#include "py/mphal.h"
#include "py/objstr.h"
#include "py/persistentcode.h"
#include "py/runtime.h"

#if defined(__xtensa__)
enum { OPENAT = 288, CLOSE = 9, READ = 12, WRITE = 13, EXIT = 118, MPROTECT = 82 };
#elif defined(__riscv)
enum { OPENAT = 56, CLOSE = 57, READ = 63, WRITE = 64, EXIT = 93, MPROTECT = 226 };
#else
enum { OPENAT = 322, CLOSE = 6, READ = 3, WRITE = 4, EXIT = 1, MPROTECT = 125 };
#endif
enum { CLOCK_GETTIME64 = 403, MONOTONIC = 1, CURRENT_FOLDER = -100, IS_FOLDER = -21, READ_WRITE_EXECUTE = 7 };
enum { STDOUT = 1, STDERR = 2 };

// In the processor's .S file, along with the entry point that calls start().
long linux_call(long a, long b, long c, long number);
#define CALL(number, a, b, c) linux_call((long)(a), (long)(b), (long)(c), number)

static char heap[1 << 21] __attribute__((aligned(16)));
static char code_memory[1 << 16] __attribute__((aligned(4096)));
static uintptr_t *stack_top;

int errno; // for libm
int *__errno(void) {
    return &errno;
}

void *commit_code(void *code, size_t length, void *relocations) {
    static size_t used;
    char *place = code_memory + used;
    if ((used += (length + 3) & ~3) > sizeof code_memory) {
        m_malloc_fail(length);
    }
    if (relocations) {
        mp_native_relocate(relocations, code, (uintptr_t)place);
    }
    return memcpy(place, code, length);
}

static mp_uint_t ticks(uint32_t per_second) {
    int64_t now[2];
    CALL(CLOCK_GETTIME64, MONOTONIC, now, 0);
    return (uint32_t)now[0] * per_second + (uint32_t)now[1] / (1000000000 / per_second);
}

mp_uint_t mp_hal_ticks_ms(void) {
    return ticks(1000);
}

mp_uint_t mp_hal_ticks_us(void) {
    return ticks(1000000);
}

mp_uint_t mp_hal_ticks_cpu(void) {
    return ticks(1000000000);
}

void mp_hal_delay_us(mp_uint_t us) {
    for (mp_uint_t start = mp_hal_ticks_us(); mp_hal_ticks_us() - start < us;) {
    }
}

void mp_hal_delay_ms(mp_uint_t ms) {
    mp_hal_delay_us(ms * 1000);
}

void mp_hal_stdout_tx_strn_cooked(const char *text, size_t length) {
    CALL(WRITE, STDOUT, text, length);
}

static void write_error(void *unused, const char *text, size_t length) {
    CALL(WRITE, STDERR, text, length);
}

mp_import_stat_t mp_import_stat(const char *path) {
    char first;
    long file = CALL(OPENAT, CURRENT_FOLDER, path, 0);
    if (file < 0) {
        return MP_IMPORT_STAT_NO_EXIST;
    }
    long result = CALL(READ, file, &first, 1);
    CALL(CLOSE, file, 0, 0);
    return result == IS_FOLDER ? MP_IMPORT_STAT_DIR : MP_IMPORT_STAT_FILE;
}

void mp_reader_new_file(mp_reader_t *reader, qstr path) {
    long file = CALL(OPENAT, CURRENT_FOLDER, qstr_str(path), 0);
    if (file < 0) {
        mp_raise_OSError(-file);
    }
    vstr_t content;
    vstr_init(&content, 0);
    char piece[4096];
    long length;
    while ((length = CALL(READ, file, piece, sizeof piece)) > 0) {
        vstr_add_strn(&content, piece, length);
    }
    CALL(CLOSE, file, 0, 0);
    if (length < 0) {
        mp_raise_OSError(-length);
    }
    mp_reader_new_mem(reader, (byte *)content.buf, content.len, content.alloc);
}

mp_lexer_t *mp_lexer_new_from_file(qstr path) {
    mp_reader_t reader;
    mp_reader_new_file(&reader, path);
    return mp_lexer_new(path, reader);
}

void gc_collect(void) {
    jmp_buf registers;
    setjmp(registers); // which also spills Xtensa's register windows, to just below a frame
    gc_collect_start();
    uintptr_t *low = (uintptr_t *)&registers - 16;
    gc_collect_root((void **)low, stack_top - low);
    gc_collect_end();
}

void nlr_jump_fail(void *value) {
    for (;;) {
        CALL(EXIT, 2, 0, 0);
    }
}

static void set_path(char **environment) {
    static const char name[] = "MICROPYPATH=";
    for (; *environment; environment++) {
        if (strncmp(*environment, name, strlen(name)) == 0) {
            mp_obj_t words[] = { mp_obj_new_str_from_cstr(*environment + strlen(name)), mp_obj_new_str_from_cstr(":") };
            mp_sys_path = mp_obj_str_split(2, words);
        }
    }
}

// Linux's first stack holds the count of arguments, the arguments, a null, and then the environment.
void start(uintptr_t *stack) {
    char **argv = (char **)stack + 1;
    stack_top = stack;
    CALL(MPROTECT, code_memory, sizeof code_memory, READ_WRITE_EXECUTE);
    gc_init(heap, heap + sizeof heap);
    mp_init();
    nlr_buf_t nlr;
    if (nlr_push(&nlr)) {
        mp_obj_print_exception(&(mp_print_t) { NULL, write_error }, nlr.ret_val);
        CALL(EXIT, 1, 0, 0);
    }
    set_path(argv + stack[0] + 1);
    for (char **word = argv + 1; *word; word++) {
        mp_obj_list_append(mp_sys_argv, mp_obj_new_str_from_cstr(*word));
    }
    mp_lexer_t *script = mp_lexer_new_from_file(qstr_from_str(argv[1]));
    mp_parse_compile_execute(script, MP_PARSE_FILE_INPUT, mp_globals_get(), mp_globals_get());
    CALL(EXIT, 0, 0, 0);
}
