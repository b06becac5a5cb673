/* Starts a Cortex-M4: turns the floating-point unit on, and enters the C library's start-up. */
#include <stdint.h>

extern void _start(void);

static void reset(void) {
    volatile uint32_t* const coprocessor_access = (volatile uint32_t*)0xE000ED88U;
    *coprocessor_access |= 0xFU << 20U;
    __asm__ volatile("dsb; isb");
    _start();
}

/* The first stack pointer, and where to begin. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t stack;
    void (*start)(void);
} vectors = {0x20100000U, reset};
