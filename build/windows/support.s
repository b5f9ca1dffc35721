# The support routines that compiled code calls without saving its registers. See support.c.
        .intel_syntax noprefix
        .globl  __chkstk, __security_check_cookie, __report_rangecheckfailure, __guard_dispatch_icall_fptr
        .text

# Touches each page of the rax bytes below the stack pointer in turn, since a stack grows by one guard page at a time.
# It may change r10, r11 and the flags only. It pushes nothing, so it needs no unwind data.
__chkstk:
        lea     r10, [rsp + 8]
        xor     r11d, r11d
        sub     r10, rax
        cmovb   r10, r11
        mov     r11, gs:[0x10]                  # the lowest address that the thread's stack has now
.Lnext_page:
        cmp     r10, r11
        jae     .Ldeep_enough
        sub     r11, 0x1000
        test    byte ptr [r11], 0
        jmp     .Lnext_page
.Ldeep_enough:
        ret

# rcx is the cookie that a function read back from its frame. Interrupt 0x29 ends the process, with the reason in ecx.
__security_check_cookie:
        cmp     rcx, [rip + __security_cookie]
        jne     .Loverrun
        ret
.Loverrun:
        mov     ecx, 2                          # FAST_FAIL_STACK_COOKIE_CHECK_FAILURE
        int     0x29

__report_rangecheckfailure:
        mov     ecx, 8                          # FAST_FAIL_RANGE_CHECK_FAILURE
        int     0x29

# An indirect call to rax. The DLL does not opt in to Control Flow Guard, and then this is all that the call does.
dispatch_unguarded:
        jmp     rax

        .section .rdata, "dr"
        .p2align 3
__guard_dispatch_icall_fptr:
        .quad   dispatch_unguarded
