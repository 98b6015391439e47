#!/bin/sh
# A stand-in for a simulator: simulator.sh BUFFER SEED prints a noisy profit, highest at 6.
exec awk -v buffer="$1" -v seed="$2" \
    'BEGIN { srand(seed); print 20 - (buffer - 6) ^ 2 / 4 + rand() + rand() }'
