/* What Microsoft's static C runtime gives a DLL, for linking where that runtime is not to be had.
 * The .NET runtime's objects were compiled to expect these names. support.s has those that must keep registers.
 * There are no Windows headers here, so the few declarations that are needed are spelt out. */
#include <stddef.h>
#include <stdint.h>

#define IMPORT __declspec(dllimport)
#define IN_SECTION(name) __attribute__((section(name), used))

typedef void (*action)(void);
typedef void (*thread_callback)(void *module, uint32_t reason, void *reserved);
enum { PROCESS_DETACH = 0, PROCESS_ATTACH = 1, THREAD_ATTACH = 2 };

struct exit_table {
    action *first, *last, *end;
};

IMPORT void *malloc(size_t bytes);
IMPORT void free(void *memory);
IMPORT void _initterm(const action *first, const action *end);
IMPORT int _initialize_onexit_table(struct exit_table *table);
IMPORT int _register_onexit_function(struct exit_table *table, action function);
IMPORT int _execute_onexit_table(struct exit_table *table);
IMPORT uint32_t GetCurrentProcessId(void);
int DllMain(void *module, uint32_t reason, void *reserved);
void __security_check_cookie(uintptr_t cookie);

/* ---- Stack cookies ---- */

uintptr_t __security_cookie;

static void choose_cookie(void)
{
    uintptr_t mixed = __builtin_ia32_rdtsc() ^ (uintptr_t)&mixed ^ ((uintptr_t)GetCurrentProcessId() << 32);
    /* The top two bytes stay zero, so that an overrun by a string cannot write the cookie. */
    __security_cookie = (mixed * 0x9E3779B97F4A7C15u) >> 16;
}

struct dispatcher_context {
    uintptr_t control_pc;
    const uint8_t *image_base;
    const struct { uint32_t begin, end, unwind_info; } *function;
    uintptr_t establisher_frame, target_ip;
    void *context, *language_handler;
    const struct { int32_t offset_and_flags, aligned_base_offset, alignment; } *cookie;
};

/* Checks the cookie of a frame that an exception passes through, and lets the search for a handler go on. */
int __GSHandlerCheck(void *exception, uintptr_t frame, void *context, const struct dispatcher_context *dispatcher)
{
    enum { FLAGS = 7, IS_REALIGNED = 4, CONTINUE_SEARCH = 1 };
    (void)exception, (void)context;
    intptr_t base = (intptr_t)frame;
    if (dispatcher->cookie->offset_and_flags & IS_REALIGNED)
        base = (base + dispatcher->cookie->aligned_base_offset) & -(intptr_t)dispatcher->cookie->alignment;
    uintptr_t stored = *(const uintptr_t *)(base + (dispatcher->cookie->offset_and_flags & ~FLAGS));

    /* The cookie was mixed with the frame pointer if there is one. This byte has its register and its offset. */
    uint8_t frame_pointer = dispatcher->image_base[dispatcher->function->unwind_info + 3];
    __security_check_cookie(stored ^ (frame + (frame_pointer & 0x0F ? frame_pointer & 0xF0u : 0)));
    return CONTINUE_SEARCH;
}

/* ---- C++ allocation, by its decorated names ---- */

const char nothrow __asm__("?nothrow@std@@3Unothrow_t@1@B") = 0;
void *new_object(size_t bytes) __asm__("??2@YAPEAX_KAEBUnothrow_t@std@@@Z");
void *new_array(size_t bytes) __asm__("??_U@YAPEAX_KAEBUnothrow_t@std@@@Z");
void delete_object(void *memory) __asm__("??3@YAXPEAX_K@Z");
void delete_array(void *memory) __asm__("??_V@YAXPEAX@Z");

void *new_object(size_t bytes) { return malloc(bytes ? bytes : 1); }
void *new_array(size_t bytes) { return new_object(bytes); }
void delete_object(void *memory) { free(memory); }
void delete_array(void *memory) { free(memory); }

/* ---- Thread-local storage. The linker sorts sections by what follows the $, so these bracket the rest. ---- */

uint32_t _tls_index;
IN_SECTION(".tls") static char tls_start;
IN_SECTION(".tls$ZZZ") static char tls_end;
IN_SECTION(".CRT$XDA") static const action first_thread_initializer;
IN_SECTION(".CRT$XDZ") static const action last_thread_initializer;
_Thread_local char __tls_guard;

/* Threads that are older than the DLL get no callback, so the compiler also calls this before a first use. */
void __dyn_tls_on_demand_init(void)
{
    if (!__tls_guard) {
        __tls_guard = 1;
        _initterm(&first_thread_initializer, &last_thread_initializer);
    }
}

void __dyn_tls_init(void *module, uint32_t reason, void *reserved)
{
    (void)module, (void)reserved;
    if (reason == THREAD_ATTACH)
        __dyn_tls_on_demand_init();
}

static const thread_callback thread_callbacks[] = {__dyn_tls_init, NULL};

const struct {
    const void *start, *end, *index, *callbacks;
    uint32_t zero_fill, characteristics;
} _tls_used = {&tls_start, &tls_end, &_tls_index, thread_callbacks, 0, 0};

/* ---- Start and end ---- */

/* Only its presence matters: it asks for floating point, which the Universal C Runtime always has. */
int _fltused = 1;

IN_SECTION(".CRT$XCA") static const action first_constructor;
IN_SECTION(".CRT$XCZ") static const action last_constructor;
static struct exit_table exit_actions;

int atexit(action function) { return _register_onexit_function(&exit_actions, function); }

int _DllMainCRTStartup(void *module, uint32_t reason, void *reserved)
{
    if (reason == PROCESS_ATTACH) {
        choose_cookie();
        if (_initialize_onexit_table(&exit_actions) != 0)
            return 0;
        _initterm(&first_constructor, &last_constructor);
    }
    int succeeded = DllMain(module, reason, reserved);
    if (reason == PROCESS_DETACH)
        _execute_onexit_table(&exit_actions);
    return succeeded;
}
