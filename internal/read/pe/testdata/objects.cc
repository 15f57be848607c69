// Each export gives CopyFile a text, and its own name or that of a class. The comments have the texts.
// This is an input for the analysis, and is not meant to be run.
#include <string>
extern "C" {
__declspec(dllimport) int __stdcall CopyFileA(const char *, const char *, int);
__declspec(dllimport) int __stdcall CopyFileW(const wchar_t *, const wchar_t *, int);
__declspec(dllimport) unsigned __stdcall GetTempPathA(unsigned, char *);
__declspec(dllimport) void *__stdcall CreateFileA(const char *, int, int, void *, int, int, void *);
__declspec(dllimport) int __stdcall FlushFileBuffers(void *);
__declspec(dllimport) int __stdcall SetEndOfFile(void *);
}
#define APART __attribute__((noinline, noipa))
#define EXPORT extern "C" __declspec(dllexport)

// constructed: C:\a-long-name-of-a-file.exe
EXPORT void constructed() { CopyFileA(std::string("C:\\a-long-name-of-a-file.exe").c_str(), __func__, 0); }
// appended: %TEMP%\u.exe
EXPORT void appended() { char t[260]; GetTempPathA(260, t); std::string s(t); s += "u.exe"; CopyFileA(s.c_str(), __func__, 0); }
// assigned: second.exe
EXPORT void assigned() { std::string s("first.exe"); s = "second.exe"; CopyFileA(s.c_str(), __func__, 0); }
// wide: Software\Example\Run
EXPORT void wide() { std::wstring s(L"Software\\Example\\", 17); s += L"Run"; CopyFileW(s.c_str(), L"wide", 0); }

struct Base { virtual void go(const char *) = 0; };
// First: factory | global | outside
struct First : Base { APART void go(const char *p) { CopyFileA(p, "First", 0); } };
// Second: factory | member | outside
struct Second : Base { APART void go(const char *p) { CopyFileA(p, "Second", 0); } };
static APART Base *make(int n) { if (n) return new First; return new Second; }
EXPORT void by_factory(int n) { make(n)->go("factory"); }
static Base *kept;
EXPORT void keep() { kept = new First; }
EXPORT void by_global() { kept->go("global"); }
struct Owner { Base *part; APART Owner() : part(new Second) {} virtual APART void run() { part->go("member"); part = 0; } };
EXPORT Owner *owner() { return new Owner; }
EXPORT int from_outside(Base *b) { b->go("outside"); return 1; }

// Handles that one method or export leaves for another. SetEndOfFile gets none of them.
struct File {
	void *handle, *other;
	virtual APART void open() { handle = CreateFileA("in an object", 0, 0, 0, 0, 0, 0); }
	virtual APART void flush() { FlushFileBuffers(handle); }
	virtual APART void cut() { SetEndOfFile(other); }
};
EXPORT File *file() { return new File; }
struct Context { int room[8]; void *handle, *other; };
EXPORT Context *open_context() { Context *c = new Context; c->handle = CreateFileA("in a context", 0, 0, 0, 0, 0, 0); return c; }
EXPORT void flush_context(Context *c) { FlushFileBuffers(c->handle); }
EXPORT void cut_context(Context *c) { SetEndOfFile(c->other); }
void *shared, *volatile cleared;
EXPORT void open_global() { shared = CreateFileA("in a global", 0, 0, 0, 0, 0, 0); }
EXPORT void flush_global() { FlushFileBuffers(shared); }
EXPORT void open_and_clear() { cleared = CreateFileA("cleared", 0, 0, 0, 0, 0, 0); cleared = 0; }
EXPORT void cut_cleared() { SetEndOfFile(cleared); }
