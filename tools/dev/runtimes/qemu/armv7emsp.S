// The entry point, and linux_call(a, b, c, number).
    .syntax unified
    .thumb
    .global _start, linux_call
    .thumb_func
_start:
    mov r0, sp
    bl start
    .thumb_func
linux_call:
    push {r7, lr}
    mov r7, r3
    svc 0
    pop {r7, pc}
