// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "parse.h"
#include "record.h"

enum value_type { VERSION, INTEGER, REAL, TEXT, TILE, FIELD };

#define AT(member)	offsetof(struct frame, member)

/* A number below @low stands for "unknown" and is left out. */
static const struct keyword {
	const char *key;
	enum value_type type;
	size_t offset;
	double low;
	const char *comment;
} keywords[] = {
	{ RECORD_VERSION_KEY, VERSION, 0, 0, "version of the ccdcap keywords" },
	{ "INSTRUME", TEXT, AT(sensor), 0, "sensor" },
	{ "READOUTM", TEXT, AT(mode), 0, "readout mode" },
	{ "DATE-OBS", TEXT, AT(date), 0, "UTC at the start of the exposure" },
	{ "EXPTIME", REAL, AT(exposure), 1 / 1e9, "[s] applied exposure" },
	{ "GAIN", INTEGER, AT(gain), 0, "applied gain code of the front end" },
	{ "BLKLEVEL", REAL, AT(black), 0, "[adu] optical black" },
	{ "XORGSUBF", INTEGER, AT(left), -FRAME_MAX_SIDE, "first column in the effective area" },
	{ "YORGSUBF", INTEGER, AT(top), -FRAME_MAX_SIDE, "first row in the effective area" },
	{ "CCDBITS", INTEGER, AT(bits), 1, "full scale is 2**CCDBITS" },
	{ "CCDTILE", TILE, AT(tile), 0, "filters" },
	{ "CCDFIELD", FIELD, AT(field), 0, "field order" },
	{ "CCDASPY", INTEGER, AT(aspect_y), 1, "relative height of a pixel" },
	{ "CCDASPX", INTEGER, AT(aspect_x), 1, "relative width of a pixel" },
	{ "CCDWHITR", REAL, AT(white.red), WHITE_MIN, "R/G of a white subject" },
	{ "CCDWHITB", REAL, AT(white.blue), WHITE_MIN, "B/G of a white subject" },
	{ "CCDSEQ", INTEGER, AT(sequence), 0, "frame number in the stream" },
	{ "CCDFLAGS", INTEGER, AT(flags), 0, "CCDCAP_META_* bits" },
	{ "CCDDARK", INTEGER, AT(dark_subtracted), 0, "1 if a dark frame was subtracted" },
};

bool record_get(const struct frame *frame, size_t index, struct record_entry *entry)
{
	const struct keyword *keyword;
	const void *member;

	if (index >= ARRAY_SIZE(keywords))
		return false;
	keyword = &keywords[index];
	member = (const char *)frame + keyword->offset;
	*entry = (struct record_entry){ keyword->key, keyword->comment, keyword->type >= TEXT, "" };

	switch (keyword->type) {
	case VERSION:
		snprintf(entry->value, sizeof(entry->value), "%d", RECORD_VERSION);
		break;
	case INTEGER:
		if (*(const int *)member >= keyword->low)
			snprintf(entry->value, sizeof(entry->value), "%d", *(const int *)member);
		break;
	case REAL:
		if (*(const double *)member >= keyword->low)
			snprintf(entry->value, sizeof(entry->value), "%.9f",
				 *(const double *)member);
		break;
	case TEXT:
		copy_text(entry->value, sizeof(entry->value), member);
		break;
	case TILE:
		tile_format(member, entry->value);
		break;
	case FIELD:
		copy_text(entry->value, sizeof(entry->value), field_name(frame->field));
		break;
	}
	return true;
}

static int set_member(const struct keyword *keyword, void *member, const char *value)
{
	int version;

	switch (keyword->type) {
	case VERSION:
		if (parse_int(value, 1, INT_MAX, &version))
			return -1;
		if (version > RECORD_VERSION)
			return fail("version %d needs a newer ccdcap", version);
		return 0;
	case INTEGER:
		return parse_int(value, keyword->low, INT_MAX, member);
	case REAL:
		return parse_double(value, keyword->low, INT_MAX, member);
	case TEXT:
		copy_text(member, FRAME_TEXT_SIZE, value);
		return 0;
	case TILE:
		return tile_parse(value, member);
	case FIELD:
		*(int *)member = field_parse(value);
		return *(int *)member < 0 ? -1 : 0;
	}
	return 0;
}

int record_set(struct frame *frame, const char *key, const char *value)
{
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (!strcmp(key, keywords[i].key) &&
		    set_member(&keywords[i], (char *)frame + keywords[i].offset, value))
			return fail("%s: %s", key, failure());
	return 0;
}

void record_format(const struct frame *frame, char text[RECORD_TEXT_SIZE])
{
	struct record_entry entry;
	size_t length = 0;

	for (size_t i = 0; record_get(frame, i, &entry); i++)
		if (*entry.value)
			length += snprintf(text + length, RECORD_TEXT_SIZE - length, "%s=%s\n",
					   entry.key, entry.value);
}

int record_parse(char *text, struct frame *frame)
{
	if (strncmp(text, RECORD_VERSION_KEY "=", sizeof(RECORD_VERSION_KEY)))
		return fail("its description is damaged");

	for (char *line; (line = strsep(&text, "\n"));) {
		const char *key = strsep(&line, "=");

		if (line && record_set(frame, key, line))
			return -1;
	}
	return 0;
}
