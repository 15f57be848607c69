/* Directory listers, and near misses. The tests compile one with -DNAME, and never run it. */

/* What is needed of the headers, which would take most of the time. */
#define WINAPI __stdcall
#define API __declspec(dllimport) WINAPI
#define INVALID_HANDLE_VALUE ((HANDLE)-1)
enum { STD_INPUT_HANDLE = -10, FILE_ATTRIBUTE_DIRECTORY = 16 };
typedef void *HANDLE;
typedef int BOOL;
typedef struct { unsigned dwFileAttributes, others[10]; char cFileName[274]; } WIN32_FIND_DATAA;
typedef struct { unsigned dwFileAttributes, others[10]; short cFileName[274]; } WIN32_FIND_DATAW;
HANDLE API FindFirstFileA(const char *, void *);
HANDLE API FindFirstFileExW(const void *, int, void *, int, void *, int);
BOOL API FindNextFileA(HANDLE, void *);
BOOL API FindNextFileW(HANDLE, void *);
BOOL API FindClose(HANDLE);
HANDLE API GetStdHandle(int);
HANDLE API GetModuleHandleA(const char *);
HANDLE API GetProcAddress(HANDLE, const char *);
void API Sleep(unsigned);
void API ExitProcess(unsigned); /* without noreturn, or the compiler would drop what follows it */
int puts(const char *), printf(const char *, ...), getchar(void), putchar(int);
void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);

#define APART __attribute__((noinline, noclone))

struct search { HANDLE other, handle; WIN32_FIND_DATAA data; };
HANDLE global;

#if defined(PLAIN) || defined(RECURSIVE)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    HANDLE h = FindFirstFileA(pattern, &data);
    if (h == INVALID_HANDLE_VALUE) return;
    do {
        puts(data.cFileName);
#ifdef RECURSIVE
        if (data.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) list(data.cFileName);
#endif
    } while (FindNextFileA(h, &data));
    FindClose(h);
}

#elif defined(WIDE)
APART void list(const char *pattern) {
    WIN32_FIND_DATAW data;
    HANDLE h = FindFirstFileExW(L"*", 0, &data, 0, 0, 0);
    while (h != INVALID_HANDLE_VALUE && FindNextFileW(h, &data)) printf("%s %ls\n", pattern, data.cFileName);
}

#elif defined(WRAPPERS)
APART HANDLE first(const char *pattern, WIN32_FIND_DATAA *data) { return FindFirstFileA(pattern, data); }
APART BOOL next(WIN32_FIND_DATAA *data, HANDLE h) { return FindNextFileA(h, data); }
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    for (HANDLE h = first(pattern, &data); next(&data, h);) puts(data.cFileName);
}

#elif defined(GLOBAL)
APART void first(const char *pattern, WIN32_FIND_DATAA *data) { global = FindFirstFileA(pattern, data); }
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    for (first(pattern, &data); FindNextFileA(global, &data);) puts(data.cFileName);
}

#elif defined(FIELD) || defined(HEAP) || defined(NOT_THIS_FIELD) || defined(NOT_THIS_OBJECT)
APART void first(struct search *s, const char *pattern) { s->handle = FindFirstFileA(pattern, &s->data); }
#ifdef NOT_THIS_FIELD
APART BOOL next(struct search *s) { return FindNextFileA(s->other, &s->data); }
#else
APART BOOL next(struct search *s) { return FindNextFileA(s->handle, &s->data); }
#endif
APART void list(const char *pattern) {
#ifdef HEAP
    struct search *s = calloc(1, sizeof *s);
#else
    struct search one, *s = &one;
#endif
    s->other = GetStdHandle(STD_INPUT_HANDLE);
    first(s, pattern);
#ifdef NOT_THIS_OBJECT
    struct search two;
    two.handle = s->other;
    s = &two;
#endif
    while (next(s)) puts(s->data.cFileName);
}

#elif defined(SWITCH)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    HANDLE h = FindFirstFileA(pattern, &data);
    for (;;) switch (getchar()) {
        case 'a': puts("a"); break;
        case 'b': Sleep(1); break;
        case 'c': FindNextFileA(h, &data); break;
        case 'd': putchar('d'); break;
        case 'e': printf("%s!", data.cFileName); break;
        case 'f': return;
    }
}

#elif defined(LOOKED_UP)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    BOOL (WINAPI *next)(HANDLE, WIN32_FIND_DATAA *) = (void *)GetProcAddress(GetModuleHandleA("kernel32"), "FindNextFileA");
    for (HANDLE h = FindFirstFileA(pattern, &data); next(h, &data);) puts(data.cFileName);
}

#elif defined(LARGE_FRAME)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data[100];
    HANDLE h = FindFirstFileA(pattern, data);
    for (int i = 1; i < 100 && FindNextFileA(h, data + i); i++) puts(data[i].cFileName);
}

#elif defined(NOT_THIS_HANDLE)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    HANDLE h = FindFirstFileA(pattern, &data), other = GetStdHandle(STD_INPUT_HANDLE);
    while (FindNextFileA(other, &data)) puts(data.cFileName);
    FindClose(h);
}

#elif defined(NOT_ONCE_OVERWRITTEN)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    volatile HANDLE h = FindFirstFileA(pattern, &data);
    FindClose(h);
    h = GetStdHandle(STD_INPUT_HANDLE);
    while (FindNextFileA(h, &data)) puts(data.cFileName);
}

#elif defined(NOT_THIS_ARGUMENT)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    HANDLE h = FindFirstFileA(pattern, &data);
    while (FindNextFileA(GetStdHandle(STD_INPUT_HANDLE), h)) puts(data.cFileName);
}

#elif defined(NOT_IN_THIS_ORDER)
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    while (FindNextFileA(global, &data)) puts(data.cFileName);
    global = FindFirstFileA(pattern, &data);
}

#elif defined(NOT_AFTER_EXIT)
APART void quit(void) { puts("bye"); ExitProcess(0); }
APART void list(const char *pattern) {
    WIN32_FIND_DATAA data;
    HANDLE h = FindFirstFileA(pattern, &data);
    quit();
    while (FindNextFileA(h, &data)) puts(data.cFileName);
}
#endif

int main(int argc, char **argv) {
    list(argv[argc - 1]);
    return 0;
}
