// The entry point, and linux_call(a, b, c, number).
    .global _start, linux_call
_start:
    mv a0, sp
    call start
linux_call:
    mv a7, a3
    ecall
    ret
