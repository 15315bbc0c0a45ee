/* SPDX-License-Identifier: GPL-2.0 */
/* What a user may set. Documentation/virtual-board.rst explains each one. */
#ifndef SETTINGS_H
#define SETTINGS_H

#define SETTINGS_TEXT	512

struct settings {
	/* Fixed when the board starts */
	char sensor[SETTINGS_TEXT], scene[SETTINGS_TEXT], scene_kind[SETTINGS_TEXT];
	char breaches[SETTINGS_TEXT], events[SETTINGS_TEXT], vcd[SETTINGS_TEXT];
	char receiver[SETTINGS_TEXT], afe[SETTINGS_TEXT];
	double cameras, cooler, realtime, pixel_hz, vcd_fast, seed;
	double vh_volts, vl_volts, vsub_volts, shutter_open_us, shutter_close_us;
	double field_parity, extra_rows, extra_columns, tile_column, tile_row;
	double afe_delay, inverted_pins, inverted_waves, no_sensor;

	/* Light and heat */
	double ideal, light, standard_light, celsius, glow_mv_per_s;
	double light_red, light_green, light_blue, flash_period_ms;

	/* A part that is not typical: first factors, then fractions */
	double sensitivity, saturation, smear, dark_signal;
	double shading, red_shading, dark_shading, flicker, line_crawl, lag;

	/* The trigger input */
	double trigger, trigger_pulses, trigger_period_us, trigger_width_us;

	/* Faults of the first camera. The model counts down those that are counts. */
	double allow_cut_pulses;
	double bus_fail_at, bus_fail_count, bus_fail_late, upload_corruptions, core_absent;
	double timing_id_xor, timing_version_xor;
	double irq_lost, irq_spurious;
	double short_lines, long_lines, clock_stopped, fpga_reset, reset_in_pulse;
	double stop_in_pulse;

	/* Readings */
	double bus_transfers, bus_bytes, bus_longest, rails, fields, clock;
};

extern struct settings settings;

struct own_setting {
	const char *name;
	double *value;
	int is_signed;
	const struct own_setting *next;
};

void settings_register(struct own_setting *setting);

#define DEFINE_SETTING(variable, initial, sign)						\
	static double value_of_##variable = (initial);					\
	__attribute__((constructor)) static void register_##variable(void)		\
	{										\
		static struct own_setting own = {					\
			#variable, &value_of_##variable, (sign), 0			\
		};									\
											\
		settings_register(&own);						\
	}										\
	static double variable __attribute__((alias("value_of_" #variable)))

/* Each defines a number that a user may set, and that only this file reads. */
#define SETTING(variable, initial)		DEFINE_SETTING(variable, initial, 0)
#define SIGNED_SETTING(variable, initial)	DEFINE_SETTING(variable, initial, 1)

/* Applies "name=value", or only looks "name" up. Returns 0 if it is known. */
int settings_apply(const char *text, double *value);
int settings_load(const char *path);

#endif
