// SPDX-License-Identifier: GPL-2.0
#include "settings.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct settings settings = {
	.receiver = "axi",
	.afe = "ad9945",
	.cameras = 1,
	.seed = 1,
	.afe_delay = 10,
	.light = 1,
	.light_red = 1,
	.light_green = 1,
	.light_blue = 1,
	.sensitivity = 1,
	.saturation = 1,
	.smear = 1,
	.dark_signal = 1,
	.celsius = 25,
	.glow_mv_per_s = 20,
	.trigger_width_us = 100,
};

#define NUMBER(name)	{ #name, offsetof(struct settings, name), 0 }
#define TEXT(name)	{ #name, offsetof(struct settings, name), 1 }

static const struct setting {
	const char *name;
	size_t offset;
	int is_text;
} known[] = {
	TEXT(sensor), TEXT(scene), TEXT(scene_kind), TEXT(breaches), TEXT(events),
	TEXT(receiver), TEXT(afe),
	TEXT(vcd), NUMBER(cameras), NUMBER(cooler), NUMBER(realtime), NUMBER(pixel_hz),
	NUMBER(vcd_fast), NUMBER(seed), NUMBER(vh_volts), NUMBER(vl_volts),
	NUMBER(vsub_volts), NUMBER(shutter_open_us), NUMBER(shutter_close_us),
	NUMBER(field_parity), NUMBER(extra_rows), NUMBER(extra_columns),
	NUMBER(tile_column), NUMBER(tile_row), NUMBER(afe_delay), NUMBER(inverted_pins),
	NUMBER(inverted_waves), NUMBER(no_sensor), NUMBER(ideal), NUMBER(light),
	NUMBER(standard_light), NUMBER(celsius), NUMBER(glow_mv_per_s), NUMBER(trigger),
	NUMBER(light_red), NUMBER(light_green), NUMBER(light_blue), NUMBER(flash_period_ms),
	NUMBER(sensitivity), NUMBER(saturation), NUMBER(smear), NUMBER(dark_signal),
	NUMBER(shading), NUMBER(red_shading), NUMBER(dark_shading), NUMBER(flicker),
	NUMBER(line_crawl), NUMBER(lag),
	NUMBER(trigger_pulses), NUMBER(trigger_period_us), NUMBER(trigger_width_us),
	NUMBER(allow_cut_pulses), NUMBER(bus_fail_count),
	NUMBER(bus_fail_at), NUMBER(bus_fail_late), NUMBER(upload_corruptions),
	NUMBER(core_absent), NUMBER(timing_id_xor), NUMBER(timing_version_xor),
	NUMBER(irq_lost),
	NUMBER(irq_spurious),
	NUMBER(short_lines), NUMBER(long_lines), NUMBER(clock_stopped),
	NUMBER(fpga_reset), NUMBER(reset_in_pulse), NUMBER(stop_in_pulse),
	NUMBER(bus_transfers), NUMBER(bus_bytes), NUMBER(bus_longest), NUMBER(rails),
	NUMBER(fields), NUMBER(clock),
};

static const struct own_setting *own_settings;

void settings_register(struct own_setting *setting)
{
	setting->next = own_settings;
	own_settings = setting;
}

/* What follows the name: nothing, or "=value" */
static int apply_number(double *place, int is_signed, const char *rest, double *value)
{
	if (*rest) {
		char *end;
		double number = strtod(++rest, &end);

		if (end == rest || *end || !isfinite(number) || (number < 0 && !is_signed))
			return -1;
		*place = number;
	}
	*value = *place;
	return 0;
}

static int is_named(const char *name, const char *text, size_t length)
{
	return strlen(name) == length && !memcmp(name, text, length);
}

int settings_apply(const char *text, double *value)
{
	size_t length = strcspn(text, "=");
	const char *rest = text + length;

	for (const struct own_setting *own = own_settings; own; own = own->next)
		if (is_named(own->name, text, length))
			return apply_number(own->value, own->is_signed, rest, value);

	for (size_t i = 0; i < sizeof(known) / sizeof(*known); i++) {
		void *place = (char *)&settings + known[i].offset;

		if (!is_named(known[i].name, text, length))
			continue;
		if (!known[i].is_text)
			return apply_number(place, place == &settings.celsius, rest, value);
		*value = 0;
		if (*rest && snprintf(place, SETTINGS_TEXT, "%s", rest + 1) >= SETTINGS_TEXT)
			return -1;
		return 0;
	}
	return -1;
}

int settings_load(const char *path)
{
	FILE *file = fopen(path, "r");
	char line[2 * SETTINGS_TEXT];
	double value;
	int failed = !file;

	while (!failed && fgets(line, sizeof(line), file)) {
		line[strcspn(line, "\n")] = 0;
		failed = settings_apply(line, &value);
		if (failed)
			fprintf(stderr, "the board has no such setting or value: %s\n", line);
	}
	if (file)
		fclose(file);
	return failed;
}
