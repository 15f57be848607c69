# Code in the shape that Delphi's compiler gives it. It is only ever read: the
# runtime's routines have their first bytes, by which they are known, and no body.
	.intel_syntax noprefix
	.text
	.ascii "\7TObject"

.macro string name, text
	.balign 4
	.long -1, 1
\name:	.string16 "\text"
.endm
	string folder, "C:\\notes\\"
	string file, "a.txt"
	string quote, "\""
	string other, "b.txt"

.macro routine name, bytes:vararg
	.balign 4
\name:	.byte \bytes
	ud2
.endm
	routine assign, 0x85, 0xd2, 0x74, 0, 0x83, 0x7a, 0xf8, 0
	routine clear, 0x8b, 0x10, 0x85, 0xd2, 0x74, 6, 0xc7, 0, 0, 0, 0, 0
	routine append, 0x85, 0xd2, 0x74, 0, 0x8b, 8, 0x85, 0xc9, 0x0f, 0x84, 0, 0, 0, 0
	routine join, 0x52, 0x50, 0x89, 0xd3, 0x8b, 0x4c, 0x94, 0x1c
	routine characters, 0x85, 0xc0, 0x74, 1, 0xc3, 0xb8, 0, 0, 0, 0
	routine raise, 0x09, 0xc0, 0x75, 0x0a, 0xb8, 0xd8, 0, 0, 0
	routine endExcept, 0xe8, 0, 0, 0, 0, 0x8b, 0x90, 0, 0, 0, 0, 0x5a, 0x8b, 0x64, 0x24, 0x2c
	routine startObject, 0x52, 0x51, 0x53, 0x84, 0xd2, 0x7c, 3, 0xff, 0x50, 0xf4, 0x5b, 0x59, 0x5a, 0xc3
	routine handle, 0x90

	.balign 4
create:	test dl, dl
	je 1f
	add esp, -16
	call startObject
1:	test dl, dl
	je 2f
	pop dword ptr fs:[0]
	add esp, 12
2:	ret

	.balign 4
	.globl _start
_start:	push ebp
	mov ebp, esp
	push 0
	push 0
	call create
	xor eax, eax			# try
	push ebp
	push offset 1f
	push dword ptr fs:[eax]
	mov fs:[eax], esp
	lea eax, [ebp-4]		# name := folder + file
	mov edx, offset folder
	call assign
	lea eax, [ebp-4]
	mov edx, offset file
	call append
	push offset quote		# quoted := '"' + name + '"'
	push [ebp-4]
	push offset quote
	lea eax, [ebp-8]
	mov edx, 3
	call join
	mov eax, [ebp-8]
	call characters
	push eax
	call _OutputDebugStringW@4
	lea eax, [ebp-4]		# name := ''
	call clear
	push [ebp-4]
	call _SetConsoleTitleW@4
	xor eax, eax
	pop edx
	pop ecx
	pop ecx
	mov fs:[eax], edx
	jmp 2f
1:	.byte 0xe9			# except
	.long handle - . - 4
	push offset other
	call _DeleteFileW@4
	call endExcept
2:	call _GetTickCount@0
	test eax, eax
	jne 3f
	call raise
	call _GetVersion@0
3:	pop ecx
	pop ecx
	pop ebp
	ret
