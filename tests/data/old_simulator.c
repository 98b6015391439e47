/* Reads LINE.DAT, prints a banner, and writes LINE.REP in Fortran's manner. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(void) {
    char line[99], rate[99];
    int buffer;
    long seed;
    FILE *in = fopen("LINE.DAT", "rb"), *out;
    if (!in || !fgets(line, 99, in) || strcmp(line, "STATIONS {saw} {{drill}} \xe4 {}\r\n")) return 2;
    usleep(20000); /* So that runs overlap. */
    if (fscanf(in, "BUFFER %d SEED %ld", &buffer, &seed) != 2) return 3;
    puts(" *** LINESIM V4.2   (C) 1987 ***");
    sprintf(rate, "%.9E", 20 - (buffer - 6) * (buffer - 6) + seed % 1000 / 1000.0);
    *strchr(rate, 'E') = 'D';
    if (!(out = fopen("LINE.REP", "wx"))) return 4;
    fprintf(out, "1 WARM-UP\r\n THROUGHPUT ......  0.100000D+01\r\n0 FINAL\r\n");
    fprintf(out, " THROUGHPUT ......  %s JOBS/H\r\n CPU TIME ....  0.02\r\n END OF RUN\r\n", rate);
    return 0;
}
