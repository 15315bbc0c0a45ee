/* SPDX-License-Identifier: GPL-2.0 */
/* The board's time, and what it tells the host: breaches, events and a VCD. */
#ifndef REPORT_H
#define REPORT_H

#include <stdint.h>

#include "pins.h"

/* Pixel periods since the board started */
extern uint64_t board_clock;

double board_seconds(void);
uint64_t board_clocks_in(double microseconds);

int report_open(void);
void report_close(void);
void report_breach(const char *rule, ...) __attribute__((format(printf, 1, 2)));
void report_event(int camera, const char *name, uint64_t value);
void report_event_at(uint64_t clock, int camera, const char *name, uint64_t value);
void report_pins(uint32_t pins, const struct waves *waves, unsigned int phases);

#endif
