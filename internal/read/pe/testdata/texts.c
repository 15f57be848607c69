// Each export gives CopyFile or MoveFile a text, and its own name. The comment before it has the texts.
// This is an input for the analysis, and is not meant to be run.
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <process.h>
#define STRSAFE_NO_DEPRECATE
#include <strsafe.h>
#define APART static __attribute__((noinline,noipa))
#define CASE(n) __declspec(dllexport) void n(int c, char *v)
#define SHOW(x) CopyFileA(x, __func__, 0)
// inline_strcat: %TEMP%\update-now.exe
CASE(inline_strcat){ char p[300]; GetTempPathA(260,p); strcat(p,"update-now.exe"); SHOW(p); }
// strcpy_strcat: cmd /c %X% /q
CASE(strcpy_strcat){ char p[300]; strcpy(p,"cmd /c "); strcat(p,getenv("X")); strcat(p," /q"); SHOW(p); }
// wide_cat: %TEMP%\u.exe
CASE(wide_cat){ WCHAR p[300]; GetTempPathW(260,p); wcscat(p,L"u.exe"); CopyFileW(p,L"wide_cat",0); }
// wide_local: Software\Example\Run
CASE(wide_local){ WCHAR p[]=L"Software\\Example\\Run"; CopyFileW(p,L"wide_local",0); }
// bytes: cmd.exe
CASE(bytes){ volatile char p[8]; p[0]='c';p[1]='m';p[2]='d';p[3]='.';p[4]='e';p[5]='x';p[6]='e';p[7]=0; SHOW((char*)p); }
// own_sprintf: %TEMP%\\a-7.exe
CASE(own_sprintf){ char p[300],t[260]; GetTempPathA(260,t); sprintf(p,"%s\\%s-%d.exe",t,"a",7); SHOW(p); }
// own_snprintf: %APPDATA%\b.exe
CASE(own_snprintf){ char p[300]; snprintf(p,300,"%s\\b.exe",getenv("APPDATA")); SHOW(p); }
// strsafe_printf: %A%\x.exe
CASE(strsafe_printf){ char p[300]; StringCchPrintfA(p,300,"%s\\x.exe",getenv("A")); SHOW(p); }
// cut: ‹folder of %SELF%›
CASE(cut){ char p[300]; GetModuleFileNameA(0,p,260); *strrchr(p,'\\')=0; SHOW(p); }
// cut_name: %SELF% | ‹folder of %SELF%›\x.ini
CASE(cut_name){ char p[300]; GetModuleFileNameA(0,p,260); char*q=strrchr(p,'\\'); if(q) strcpy(q+1,"x.ini"); SHOW(p); }
// cut_ext: ‹stem of %SELF%›.log
CASE(cut_ext){ char p[300]; GetModuleFileNameA(0,p,260); strcpy(strrchr(p,'.'),".log"); SHOW(p); }
// cut_loop: ‹folder of %SELF%›
CASE(cut_loop){ char p[300]; int n=GetModuleFileNameA(0,p,260); while(n>0&&p[n]!='\\') n--; p[n]=0; SHOW(p); }
// terminated: %SELF%
CASE(terminated){ char p[300]; int n=GetModuleFileNameA(0,p,260); p[n]=0; SHOW(p); }
APART void cp(char*d,const char*s){ while((*d++=*s++)); }
APART void cat(char*d,const char*s){ while(*d) d++; while((*d++=*s++)); }
// own_copy: a\b.exe
CASE(own_copy){ char p[300]; GetModuleFileNameA(0,p,260); cp(p,"a\\"); cat(p,"b.exe"); SHOW(p); }
APART char*join(const char*a,const char*b){ char*p=malloc(strlen(a)+strlen(b)+2); strcpy(p,a); strcat(p,"\\"); strcat(p,b); return p; }
// heap_join: %A%\one | C:\two
CASE(heap_join){ char*a=join(getenv("A"),"one"),*b=join("C:","two"); SHOW(a); SHOW(b); }
static char g[300];
APART void fill(void){ GetModuleFileNameA(GetModuleHandleA(0),g,260); }
// global: %SELF% | %SELF%.bak
CASE(global){ fill(); SHOW(g); lstrcatA(g,".bak"); SHOW(g); }
// zeroed: a ‹…›
CASE(zeroed){ char p[300]={0}; strcat(p,"a "); strcat(p,v); SHOW(p); }
// branchy: first.exe | second.exe
CASE(branchy){ char p[300]; if(c) strcpy(p,"first.exe"); else strcpy(p,"second.exe"); SHOW(p); }
static const struct {const char*n; int k;} rows[]={{"r1",1},{"r2",2},{"r3",3},{"r4",4},{0,0}};
// in_rows: r1 | r2 | r3 | r4
CASE(in_rows){ for(int i=0;rows[i].n;i++){ SHOW(rows[i].n); Sleep(rows[i].k);} }
// advance: run %B%
CASE(advance){ char p[300],*q=p; q+=wsprintfA(q,"%s ","run"); wsprintfA(q,"%s",getenv("B")); SHOW(p); }
struct job{ int n; char name[260]; char*other; };
APART DWORD WINAPI work(void*p){ struct job*j=p; CopyFileA(j->name,j->other,0); return 0; }
// thread: job.exe
CASE(thread){ struct job*j=calloc(1,sizeof*j); lstrcpyA(j->name,"job.exe"); j->other="thread"; CreateThread(0,0,work,j,0,0); }
APART unsigned WINAPI work2(void*p){ CopyFileA(p,"begin",0); return 0; }
// begin: arg
CASE(begin){ _beginthreadex(0,0,work2,"arg",0,0); }
APART void CALLBACK work3(PTP_CALLBACK_INSTANCE i,void*p,PTP_WORK w){ CopyFileA(p,"pool",0); }
// pool: arg
CASE(pool){ SubmitThreadpoolWork(CreateThreadpoolWork(work3,"arg",0)); }
APART INT_PTR CALLBACK dlg(HWND w,UINT m,WPARAM a,LPARAM l){ static char*k; if(m==WM_INITDIALOG) k=(char*)l; else if(m==WM_COMMAND) CopyFileA(k,"dialog",0); return 0; }
// dialog: arg
CASE(dialog){ DialogBoxParamA(0,"d",0,dlg,(LPARAM)"arg"); }
APART LRESULT CALLBACK wnd(HWND w,UINT m,WPARAM a,LPARAM l){ if(m==WM_CREATE) SetWindowLongPtrA(w,GWLP_USERDATA,(LONG_PTR)((CREATESTRUCTA*)l)->lpCreateParams); else if(m==WM_COMMAND) CopyFileA((char*)GetWindowLongPtrA(w,GWLP_USERDATA),"window",0); return DefWindowProcA(w,m,a,l); }
// window: arg
CASE(window){ WNDCLASSA k={0}; k.lpfnWndProc=wnd; k.lpszClassName="k"; RegisterClassA(&k); CreateWindowExA(0,"k",0,0,0,0,0,0,0,0,0,"arg"); MSG m; while(GetMessageA(&m,0,0,0)) DispatchMessageA(&m); }
static FARPROC f1,f2,f3; static const struct{const char*n;FARPROC*p;} tab[]={{"Beep",&f1},{"MoveFileA",&f2},{"Sleep",&f3}};
// slots: x
CASE(slots){ for(int i=0;i<c;i++) *tab[i].p=GetProcAddress((void*)v,tab[i].n); ((BOOL(WINAPI*)(char*,char*))f2)("x","slots"); }
static struct{const char*n;FARPROC p;} tab2[]={{"Beep"},{"Sleep"},{"MoveFileA"},{0}};
APART void res(HMODULE m){ for(int i=0;tab2[i].n;i++) tab2[i].p=GetProcAddress(m,tab2[i].n); }
// in_place: x
CASE(in_place){ res((void*)v); ((BOOL(WINAPI*)(char*,char*))tab2[2].p)("x","in_place"); }
// local_names: x
CASE(local_names){ const char*n[]={"Beep","Sleep","MoveFileA"}; FARPROC f[3]; for(int i=0;i<c;i++) f[i]=GetProcAddress((void*)v,n[i]); ((BOOL(WINAPI*)(char*,char*))f[2])("x","local_names"); }
APART void digits(char *out, int n) { out[0] = '0' + n / 10; out[1] = '0' + n % 10; out[2] = 0; }
// refilled: ‹…›.exe
CASE(refilled){ char p[300]; GetModuleFileNameA(0,p,260); digits(p,c); lstrcatA(p,".exe"); SHOW(p); }
static const struct { const char *dll, *name; } apis[] = {{"kernel32", "MoveFileA"}, {"kernel32", "CreateHardLinkA"}, {"kernel32", "Beep"}};
APART FARPROC api(int n) { return GetProcAddress(GetModuleHandleA(apis[n].dll), apis[n].name); }
// by_index: moved
CASE(by_index){ ((BOOL(WINAPI*)(char*,char*))api(0))("moved","by_index"); ((BOOL(WINAPI*)(char*,char*,int))api(1))("linked","by_index",0); }
// new_extension: ‹stem of %SELF%›.ini
CASE(new_extension){ char p[300]; GetModuleFileNameA(0,p,260); strcpy(p+strlen(p)-3,"ini"); SHOW(p); }
