// The entry point, linux_call(a, b, c, number), and what Debian's libraries for the ESP8266 lack for an ESP32.
    .macro function name
    .literal_position
    .align 4
    .global \name
\name:
    .endm
    .macro copy4 from, from_at, to, to_at
    .irp n,0,4,8,12
    l32i a7, \from, \from_at + \n
    s32i a7, \to, \to_at + \n
    .endr
    .endm

    function _start
    mov a10, a1
    addi a1, a1, -64
    addi a2, a1, 48
    addi a3, a1, -16
    s32i a2, a3, 4 // where a window overflow looks for this frame's caller
    movi a0, 0
    call8 start

    function linux_call
    entry sp, 32
    mov a6, a2
    mov a2, a5
    syscall
    retw

// Calls deeply enough to push every older window onto the stack.
    function spill
    entry sp, 32
    beqz a2, 1f
    addi a10, a2, -1
    call8 spill
1:  retw

// Every call here is a call8. A jmp_buf is the caller's a0-a3, its a4-a7, its caller's a0-a3, and the return address.
    function setjmp
    entry sp, 32
    movi a10, 9
    call8 spill
    addi a4, a1, -16
    copy4 a4, 0, a2, 0
    l32i a5, a4, 4
    addi a5, a5, -16
    copy4 a5, 0, a2, 32
    l32i a6, a5, 4
    addi a6, a6, -32
    copy4 a6, 0, a2, 16
    s32i a0, a2, 48
    movi a2, 0
    retw

    function longjmp
    entry sp, 32
    movi a10, 9
    call8 spill
    l32i a0, a2, 48
    addi a4, a1, -16
    copy4 a2, 0, a4, 0
    l32i a5, a2, 4
    addi a5, a5, -16
    copy4 a2, 32, a5, 0
    l32i a6, a2, 36
    addi a6, a6, -32
    copy4 a2, 16, a6, 0
    mov a2, a3
    retw

// libgcc has the call0 convention. It can run inside one window, since it never calls back.
    .irp name,HELPERS
    function windowed\name
    entry sp, 32
    mov a12, a0
    addi a1, a1, -32
    call0 \name
    addi a1, a1, 32
    mov a0, a12
    retw
    .endr

// What the ESP8266 has in ROM, and so libgcc lacks, is done by the FPU and divider of qemu's de233_fpu.
    .macro operation code, r, s, t
    .byte \t << 4, \r << 4 | \s, \code
    .endm
    .macro integers name, code
    function \name
    operation \code, 2, 2, 3
    ret
    .endm
    .macro floats name, code
    function \name
    operation 0xfa, 2, 2, 5 // wfr f2, a2
    operation 0xfa, 3, 3, 5
    operation \code, 2, 2, 3
    operation 0xfa, 2, 2, 4 // rfr a2, f2
    ret
    .endm
    .macro to_float name, code
    function \name
    operation \code, 2, 2, 0
    operation 0xfa, 2, 2, 4
    ret
    .endm
    integers __udivsi3, 0xc2
    integers __divsi3, 0xd2
    integers __umodsi3, 0xe2
    floats __addsf3, 0x0a
    floats __subsf3, 0x1a
    floats __mulsf3, 0x2a
    to_float __floatsisf, 0xca
    to_float __floatunsisf, 0xda
    function __fixunssfsi
    operation 0xfa, 2, 2, 5
    operation 0xea, 2, 2, 0
    ret

// Doubles serve only array("d") and the like. Any use stops the program.
    .irp name,__extendsfdf2,__truncdfsf2,__floatsidf,__muldf3,__adddf3,__subdf3,__divdf3,__udivdi3,__umoddi3,__divdi3
    function \name
    ill
    .endr
