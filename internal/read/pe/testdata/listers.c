/* Inert directory listers, to be compiled and read, never run. Each export
 * searches for its own name. In those named yes_..., the handle reaches
 * FindNextFile; those named not_... are near misses. It needs no headers. */

#ifdef __cplusplus
extern "C" {
#endif
typedef void *HANDLE;
typedef struct { unsigned attributes; char rest[40], name[276]; } DATA;
typedef __SIZE_TYPE__ size_t;
#define API(type) __declspec(dllimport) type __stdcall
API(HANDLE) FindFirstFileA(const char *, DATA *);
API(int) FindNextFileA(HANDLE, DATA *);
API(int) FindClose(HANDLE);
API(HANDLE) GetStdHandle(int);
API(HANDLE) GetCurrentProcess(void);
API(HANDLE) GetModuleHandleA(const char *);
API(void *) GetProcAddress(HANDLE, const char *);
API(int) TerminateProcess(HANDLE, int);
API(void) ExitProcess(int); /* the compiler is not told that it never returns */
API(void) Sleep(int);
API(int) GetTickCount(void);
API(int) GetLastError(void);
HANDLE __stdcall FindFirstFileW(const void *, DATA *); /* through thunks */
int __stdcall FindNextFileW(HANDLE, DATA *);
void *malloc(size_t), *calloc(size_t, size_t), *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);
void free(void *), exit(int);
int puts(const char *), printf(const char *, ...), strcmp(const char *, const char *);

#ifdef __clang__
#define APART static __attribute__((noinline))
#else
#define APART static __attribute__((noinline, noclone))
#endif
#define LISTER(name) __declspec(dllexport) void name(int n, void *p)
#define INVALID ((HANDLE)-1)
#define FIRST FindFirstFileA(__func__, &data)
#define OTHER GetStdHandle(-11)
#define DRAIN(h) while (FindNextFileA(h, &data)) puts(data.name)
static DATA data;

/* Registers and the stack */

LISTER(yes_plain) { DATA data; HANDLE h = FIRST; if (h != INVALID) { do puts(data.name); while (FindNextFileA(h, &data)); FindClose(h); } }
LISTER(yes_thunks) { HANDLE h = FindFirstFileW(__func__, &data); while (FindNextFileW(h, &data)) Sleep(1); }
LISTER(yes_spilled) {
	HANDLE h = FIRST;
	int a = GetTickCount(), b = GetTickCount(), c = GetTickCount(), d = GetTickCount(), e = GetTickCount(), f = GetTickCount(), g = GetTickCount(), i = GetTickCount();
	do { while (a-- > 0) printf("", a++, b++, c++, d++, e++, f++, g++, i++); } while (FindNextFileA(h, &data));
}
LISTER(yes_one_of_two) { HANDLE h = n ? FIRST : OTHER; DRAIN(h); }
LISTER(yes_next_round) { HANDLE h = 0; while (n--) if (h) FindNextFileA(h, &data); else h = FIRST; }
LISTER(yes_large_frame) { char big[70000]; HANDLE volatile h = FIRST; puts(big); DRAIN(h); }
LISTER(yes_alloca) { HANDLE volatile h = FIRST; puts((char *)__builtin_alloca(n)); DRAIN(h); }
LISTER(yes_aligned) { __attribute__((aligned(64))) char line[64]; HANDLE volatile h = FIRST; puts(line); DRAIN(h); }
LISTER(yes_switch) {
	HANDLE h = FIRST;
	switch (n) {
	case 0: Sleep(3); break; case 1: puts("a"); break; case 2: GetTickCount(); break; case 3: FindClose(h); break;
	case 4: GetLastError(); break; case 5: printf("%d", n); break; case 7: DRAIN(h); break;
	}
}
LISTER(yes_switch_in_loop) {
	HANDLE h = 0;
	for (n = 0;; n++) switch (((char *)p)[n]) {
	case 'a': h = FIRST; break; case 'b': puts("a"); break; case 'c': GetTickCount(); break; case 'd': Sleep(3); break;
	case 'e': FindNextFileA(h, &data); break; case 'f': GetLastError(); break; case 'h': return;
	}
}
LISTER(yes_past_unknown_calls) {
	HANDLE volatile h = FIRST;
	(*(int (__stdcall **)(int, int, int))p)(1, 2, n);
	if (n) (*(int (**)(int, int))p)(GetTickCount(), (*(int (__stdcall **)(int))p)(4));
	DRAIN(h);
}
LISTER(not_another_handle) { HANDLE h = FIRST, other = OTHER; DRAIN(other); FindClose(h); }
LISTER(not_overwritten) { HANDLE volatile h = FIRST; FindClose(h); h = OTHER; DRAIN(h); }
LISTER(not_another_argument) { HANDLE h = FIRST; FindNextFileA(OTHER, (DATA *)h); }
LISTER(not_wrong_order) { HANDLE volatile h = p; DRAIN(h); h = FIRST; FindClose(h); }
LISTER(not_other_branch) { HANDLE volatile h = p; if (n) h = FIRST; else DRAIN(h); }
LISTER(not_plus_one) { char *h = (char *)FIRST; DRAIN(h + 1); }
LISTER(not_unknown) { FIRST; DRAIN(p); }

/* Calls that never return */

APART void die(int code) { puts("bye"); ExitProcess(code); }
APART void die_if(int code) { if (code) ExitProcess(code); }
LISTER(yes_may_exit) { HANDLE h = FIRST; die_if(n); DRAIN(h); }
LISTER(yes_ends_another) { HANDLE h = FIRST; TerminateProcess(p, 1); DRAIN(h); }
LISTER(not_after_exit) { HANDLE h = FIRST; ExitProcess(0); DRAIN(h); }
LISTER(not_after_crt_exit) { HANDLE h = FIRST; exit(0); DRAIN(h); }
LISTER(not_after_wrapped_exit) { HANDLE h = FIRST; die(n); DRAIN(h); }
LISTER(not_after_terminate) { HANDLE h = FIRST; TerminateProcess(GetCurrentProcess(), 1); DRAIN(h); }
LISTER(not_all_after_exit) { HANDLE h; ExitProcess(0); h = FIRST; DRAIN(h); }

/* Wrappers */

APART HANDLE first(const char *name) { return FindFirstFileA(name, &data); }
APART int first_into(const char *name, HANDLE *h) { return (*h = FindFirstFileA(name, &data)) != INVALID; }
APART int next(HANDLE h) { return FindNextFileA(h, &data); }
APART int next_deep(int n, HANDLE h) { Sleep(n); return next(h); }
APART int next_second(HANDLE a, HANDLE b) { FindClose(a); return FindNextFileA(b, &data); }
APART int next_sixth(int a, int b, int c, int d, HANDLE e, HANDLE f) { printf("", a, b, c, d, e); return next(f); }
APART int __stdcall next_stdcall(int n, HANDLE h) { Sleep(n); return FindNextFileA(h, &data); }
APART int __fastcall next_fastcall(int n, HANDLE h) { Sleep(n); return FindNextFileA(h, &data); }
APART HANDLE same(HANDLE h) { Sleep(0); return h; }
APART void next_down(HANDLE h, int n) { if (n) { next_down(h, n - 1); Sleep(n); } else FindNextFileA(h, &data); }
APART void pong(HANDLE h, int n);
APART void ping(HANDLE h, int n) { if (n) pong(h, n - 1); Sleep(1); }
APART void pong(HANDLE h, int n) { if (n) ping(h, n - 1); else next(h); Sleep(2); }
APART HANDLE first_down(const char *name, int n) { HANDLE h = n ? first_down(name, n - 1) : FindFirstFileA(name, &data); Sleep(n); return h; }
LISTER(yes_wrappers) { HANDLE h = first(__func__); while (next_deep(n, h)) puts(data.name); }
LISTER(yes_out_parameter) { HANDLE h; if (first_into(__func__, &h)) DRAIN(h); }
LISTER(yes_conventions) { HANDLE volatile h = FIRST; next_stdcall(n, OTHER); next_fastcall(n, h); }
LISTER(yes_sixth_argument) { next_sixth(n, n, n, n, OTHER, FIRST); }
LISTER(yes_passed_back) { HANDLE h = same(FIRST); DRAIN(h); }
LISTER(yes_recursion) { next_down(FIRST, n); }
LISTER(yes_mutual_recursion) { ping(FIRST, n); }
LISTER(yes_from_recursion) { HANDLE h = first_down(__func__, n); DRAIN(h); }
LISTER(not_wrapped_other) { HANDLE h = first(__func__); next_deep(n, OTHER); FindClose(h); }
LISTER(not_wrapped_argument) { next_second(FIRST, OTHER); }
LISTER(not_fifth_argument) { next_sixth(n, n, n, n, FIRST, OTHER); }
LISTER(not_passed_back) { HANDLE h = same(FIRST), other = same(OTHER); DRAIN(other); FindClose(h); }
LISTER(not_wrapped_order) { HANDLE h = p; next(h); h = first(__func__); FindClose(h); }

/* Globals */

static HANDLE kept, kept_too, slots[8];
APART void keep(const char *name) { kept = FindFirstFileA(name, &data); }
APART void drop(void) { FindClose(kept); kept = OTHER; }
APART int next_kept(void) { return FindNextFileA(kept, &data); }
LISTER(yes_global) { keep(__func__); while (next_kept()) puts(data.name); }
LISTER(yes_global_by_pointer) { first_into(__func__, &kept); next_kept(); }
LISTER(yes_global_array) { slots[n] = FIRST; Sleep(1); DRAIN(slots[n]); }
LISTER(not_another_global) { kept_too = FIRST; next_kept(); FindClose(kept_too); }
LISTER(not_global_overwritten) { keep(__func__); drop(); next_kept(); }
LISTER(not_stored_too_late) { HANDLE h = FIRST; next_kept(); kept = h; }
LISTER(not_global_order) { next_kept(); keep(__func__); }

/* Fields */

typedef struct Search { int count; HANDLE handle, other; struct Search *inner; char room[24]; } Search;
APART void begin(Search *s, const char *name) { s->handle = FindFirstFileA(name, &data); s->other = OTHER; s->count = 0; }
APART int step(Search *s) { s->count++; return FindNextFileA(s->handle, &data); }
APART int step_other(Search *s) { return FindNextFileA(s->other, &data); }
APART int step_inner(Search *s) { return step(s->inner); }
APART int step_copy(Search s) { return FindNextFileA(s.handle, &data); }
APART void set(Search *s, HANDLE h) { s->handle = h; }
APART void set_both(Search *s, HANDLE a, HANDLE b) { s->handle = a; s->other = b; }
APART void assign(Search *to, Search *from) { *to = *from; }
APART HANDLE get(Search *s) { return s->handle; }
APART Search *make(void) { Search *s = (Search *)calloc(1, sizeof *s); if (!s) die(1); return s; }
APART Search *create(const char *name) { Search *s = (Search *)malloc(sizeof *s); if (s) begin(s, name); return s; }
APART Search by_value(const char *name) { Search s = {0}; begin(&s, name); return s; }
typedef struct { HANDLE a, b; } Pair;
APART Pair pair(const char *name, int n) { Pair p = {OTHER, INVALID}; if (n) p.b = FindFirstFileA(name, &data); return p; }
APART int either(Search *s, const char *name) { if (s->handle != INVALID) return step(s); begin(s, name); return 1; }
static Search the_search, *current;
APART void begin_current(const char *name) { current = make(); begin(current, name); }
APART int step_current(void) { return step(current); }
LISTER(yes_field) { Search s; begin(&s, __func__); while (step(&s)) puts(data.name); }
LISTER(yes_field_of_argument) { begin((Search *)p, __func__); step((Search *)p); }
LISTER(yes_field_of_global) { begin(&the_search, __func__); step(&the_search); }
LISTER(yes_field_on_heap) { Search *s = create(__func__); if (s) while (step(s)) puts(data.name); free(s); }
LISTER(yes_field_behind_global) { begin_current(__func__); while (step_current()) puts(data.name); }
LISTER(yes_field_of_field) { Search *s = make(); s->inner = create(__func__); step_inner(s); }
LISTER(yes_embedded) { struct { int pad[9]; Search s; } outer; begin(&outer.s, __func__); step(&outer.s); }
LISTER(yes_setter_getter) { Search s; set(&s, FIRST); DRAIN(get(&s)); }
LISTER(yes_two_at_once) { Search s; set_both(&s, OTHER, FIRST); step_other(&s); }
LISTER(yes_assigned) { Search a, b; begin(&a, __func__); assign(&b, &a); step(&b); }
LISTER(yes_by_value) { step_copy(by_value(__func__)); }
LISTER(yes_in_two_registers) { HANDLE h = pair(__func__, n).b; DRAIN(h); }
LISTER(yes_first_or_next) { Search s; s.handle = INVALID; while (either(&s, __func__)) puts(data.name); }
LISTER(yes_array_of_objects) { Search all[8]; begin(&all[n], __func__); step(&all[n]); }
LISTER(yes_own_stack) {
	HANDLE open[32];
	int depth = 0;
	open[0] = p;
	while (depth >= 0) if (!FindNextFileA(open[depth], &data)) FindClose(open[depth--]); else if (data.attributes) open[++depth] = FIRST;
}
LISTER(yes_list) {
	Search *top = 0, *s;
	while (n--) { s = make(); s->inner = top; begin(top = s, __func__); }
	for (; top; top = top->inner) step(top);
}
LISTER(not_another_field) { Search s; begin(&s, __func__); step_other(&s); }
LISTER(not_another_object) { Search a, b; begin(&a, __func__); set(&b, OTHER); step(&b); FindClose(a.handle); }
LISTER(not_another_heap_object) { Search *a = make(), *b = make(); set(b, OTHER); set(a, FIRST); step(b); }
LISTER(not_field_overwritten) { Search s; begin(&s, __func__); set(&s, OTHER); step(&s); }
LISTER(not_field_cleared) { Search s; begin(&s, __func__); FindClose(s.handle); memset(&s, 0, sizeof s); step(&s); }
LISTER(not_field_stored_too_late) { HANDLE h = FIRST; step(&the_search); set(&the_search, h); }
LISTER(not_swapped_objects) { Search a, b, *x = &a, *y = &b, *t; set(x, FIRST); set(y, OTHER); t = x; x = y; y = t; step(x); FindClose(get(y)); }
LISTER(not_field_order) { step((Search *)p); begin((Search *)p, __func__); }
LISTER(not_two_at_once) { Search s; set_both(&s, OTHER, FIRST); step(&s); }
LISTER(not_assigned) { Search a, b; begin(&a, __func__); set(&b, p); assign(&a, &b); step(&a); }
LISTER(not_field_in_array) { Search all[8]; begin(&all[n], __func__); step_other(&all[n]); }
LISTER(not_another_element) { HANDLE volatile both[2]; both[0] = FIRST; both[1] = OTHER; DRAIN(both[1]); }

/* Calls through pointers */

typedef int (__stdcall *Next)(HANDLE, DATA *);
typedef HANDLE (__stdcall *First)(const char *, DATA *);
static Next next_pointer;
static First first_pointer;
APART void *look_up(const char *name) { return GetProcAddress(GetModuleHandleA("kernel32"), name); }
APART void look_up_both(void) { first_pointer = (First)look_up("FindFirstFileA"); next_pointer = (Next)look_up("FindNextFileA"); }
APART int next_by_pointer(HANDLE h) { return next_pointer(h, &data); }
APART void apply(int (*f)(HANDLE), HANDLE h) { while (f(h)) Sleep(1); }
APART void apply_api(Next f, HANDLE h) { f(h, &data); Sleep(1); }
APART int close_it(HANDLE h) { Sleep(2); return FindClose(h); }
APART int look_at(HANDLE h) { return printf("%p", h); }
static int (*const actions[])(HANDLE) = {close_it, look_at, next};
LISTER(yes_looked_up) { HANDLE h = FIRST; ((Next)GetProcAddress(p, "FindNextFileA"))(h, &data); }
LISTER(yes_looked_up_earlier) { look_up_both(); next_by_pointer(first_pointer(__func__, &data)); }
LISTER(yes_looked_up_elsewhere) { next_by_pointer(FIRST); }
LISTER(yes_callback) { apply(next, FIRST); }
LISTER(yes_api_as_argument) { apply_api(FindNextFileA, FIRST); }
LISTER(yes_table_of_functions) { actions[n](FIRST); Sleep(1); }
LISTER(not_looked_up) { HANDLE h = FIRST; ((Next)look_up("FindNextVolumeA"))(h, &data); }
LISTER(not_this_callback) { apply(close_it, FIRST); }

#ifdef __cplusplus
}

struct Walker {
	virtual void open(const char *) = 0;
	virtual int advance() = 0;
	virtual int look() = 0;
};
struct Folder : Walker {
	HANDLE handle, other;
	__attribute__((noinline)) Folder() : handle(INVALID), other(OTHER) {}
	__attribute__((noinline)) void open(const char *name) { handle = FindFirstFileA(name, &data); }
	__attribute__((noinline)) int advance() { return FindNextFileA(handle, &data); }
	__attribute__((noinline)) int look() { return FindNextFileA(other, &data); }
};
APART void walk(Walker *w, const char *name) { for (w->open(name); w->advance();) puts(data.name); }
extern "C" {
int _purecall(void) { return 0; }
LISTER(yes_virtual) { Folder f; Walker *w = &f; w->open(__func__); w->advance(); }
LISTER(yes_virtual_in_callee) { Folder f; walk(&f, __func__); }
LISTER(not_virtual_field) { Folder f; Walker *w = &f; w->open(__func__); w->look(); }
}
#endif
