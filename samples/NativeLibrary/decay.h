#ifndef DECAY_H
#define DECAY_H

typedef struct {
    double amplitude, rate;
} decay;

/* Fits amplitude * exp(-rate * t) to y. The parameters hold the start, and afterwards the best point found.
   It returns 0 and sets the standard errors if it converged, 1 if it did not, and 2 for bad arguments.
   The message gets up to room bytes that say more. */
int decay_fit(const double *t, const double *y, int count, decay *parameters, decay *errors, char *message, int room);

#endif
