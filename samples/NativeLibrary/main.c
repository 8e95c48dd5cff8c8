#include <math.h>
#include <stdio.h>

#include "decay.h"

int main(void) {
    double t[] = {0, 1, 2, 3, 4}, y[] = {5.1, 3.0, 1.8, 1.1, 0.7};
    decay fitted = {1, 1}, errors, bad = {1, NAN};
    char message[256];

    int code = decay_fit(t, y, 5, &fitted, &errors, message, sizeof message);
    if (code != 0) {
        puts(message);
        return code;
    }
    printf("rate = %.3f +- %.3f\n", fitted.rate, errors.rate);

    code = decay_fit(t, y, 5, &bad, &errors, message, sizeof message);
    printf("%d: %s\n", code, message);
    return 0;
}
