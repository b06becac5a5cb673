/* The nonlinear levitator, with a ball that is 10% too heavy, under the generated controller.
 * Run levitator.py to write levitator.h, and then: cc -I. levitator.c && ./a.out */
#include "levitator.h"

#include <stdio.h>

int main(void) {
    const double mass = 1.1 * 0.068;
    const double rest_gap = 0.008;
    const double rest_current = 1.1374238;
    const double resistance = 11;
    const double step = (double)levitator_DT / 200;
    const float reference = 0;
    double gap = rest_gap;
    double speed = 0;
    double current = rest_current;
    double sag = 0;

    levitator_state state;
    levitator_init(&state);
    for (int sample = 0; sample < 2000; ++sample) {
        /* The controller works on deviations from the operating point. */
        const float measured = (float)(gap - rest_gap);
        float change = 0;
        levitator_step(&state, &reference, &measured, &change);
        const double voltage = (resistance * rest_current) + (double)change;

        for (int k = 0; k < 200; ++k) {
            speed += step * (9.81 - (3.3e-5 * current * current / (gap * gap * mass)));
            gap += step * speed;
            current += step * (voltage - (resistance * current)) / 0.41;
        }
        if (gap - rest_gap > sag) sag = gap - rest_gap;
    }
    const double error = gap > rest_gap ? gap - rest_gap : rest_gap - gap;
    printf("The ball sags by %.2f mm, and ends %.4f mm off.\n", 1e3 * sag, 1e3 * error);
    return error < 1e-6 ? 0 : 1;
}
