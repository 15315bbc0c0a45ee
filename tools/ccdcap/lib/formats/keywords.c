// SPDX-License-Identifier: GPL-2.0
#include <float.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/fits-cards.h"
#include "formats/keywords.h"

/* The types from TEXT on are text in FITS. */
enum value_type { VERSION, INTEGER, REAL, TEXT, TILE, FIELD, TYPE, ROW };

enum keyword_flag {
	/* Other programs use it too, not always as we do. */
	COMMON = 1,
	/* It does not hold for a developed picture. */
	RAW = 2,
};

#define AT(member)	offsetof(struct frame, member)
#define CARD_KEY	"CARD"
#define ABSOLUTE_ZERO	(-273.15)
#define LEAST_PIXEL	0.1
/* For the sizes of pixels and of bins */
#define MOST		1000

/* A number below @low stands for "unknown" and is left out. A @high of zero is no limit. */
static const struct keyword {
	const char *key;
	enum value_type type;
	size_t offset;
	const char *comment;
	double low;
	double high;
	int flags;
	int fact;
} keywords[] = {
	{ RECORD_VERSION_KEY, VERSION, .comment = "version of the ccdcap keywords" },
	{ "INSTRUME", TEXT, AT(sensor), "sensor", .flags = COMMON },
	{ "READOUTM", TEXT, AT(mode), "readout mode", .flags = COMMON },
	{ "IMAGETYP", TYPE, AT(type), "kind of frame", .flags = COMMON },
	{ "DATE-OBS", TEXT, AT(date), "UTC at the start of the exposure", .flags = COMMON },
	{ "EXPTIME", REAL, AT(exposure), "[s] applied exposure", .low = 1 / 1e9, .flags = COMMON },
	{ "GAIN", INTEGER, AT(gain), "applied gain code of the front end", .flags = COMMON },
	{ "CCD-TEMP", REAL, AT(temperature), "[degC] sensor temperature", .low = ABSOLUTE_ZERO,
	  .flags = COMMON },
	{ "SET-TEMP", REAL, AT(set_point), "[degC] set point of the cooler", .low = ABSOLUTE_ZERO,
	  .flags = COMMON },
	{ "BLKLEVEL", REAL, AT(black), "[adu] optical black", .low = -FLT_MAX,
	  .high = FLT_MAX, .fact = FACT_BLACK },
	{ "CCDGUESS", INTEGER, AT(black_guessed), "1 if BLKLEVEL is only a guess", .low = 1,
	  .flags = RAW },
	{ "XORGSUBF", INTEGER, AT(left), "first column in the effective area",
	  .low = -FRAME_MAX_SIDE, .flags = COMMON, .fact = FACT_ORIGIN },
	{ "YORGSUBF", INTEGER, AT(top), "first row in the effective area",
	  .low = -FRAME_MAX_SIDE, .flags = COMMON, .fact = FACT_ORIGIN },
	{ "XBINNING", INTEGER, AT(binning_x), "columns added into a pixel", .low = 1, .high = MOST,
	  .flags = COMMON },
	{ "YBINNING", INTEGER, AT(binning_y), "rows added into a pixel", .low = 1, .high = MOST,
	  .flags = COMMON },
	{ "XPIXSZ", REAL, AT(pixel_width), "[um] pixel width, with binning", .low = LEAST_PIXEL,
	  .high = MOST, .flags = COMMON },
	{ "YPIXSZ", REAL, AT(pixel_height), "[um] pixel height, with binning", .low = LEAST_PIXEL,
	  .high = MOST, .flags = COMMON },
	{ "STACKCNT", INTEGER, AT(combined), "frames combined", .low = 1, .flags = COMMON },
	{ "CCDBITS", INTEGER, AT(bits), "full scale is 2**CCDBITS", .low = 8, .high = 16,
	  .flags = RAW, .fact = FACT_BITS },
	{ "CCDADC", INTEGER, AT(converter_bits), "bits of the converter", .low = 8, .high = 16,
	  .flags = RAW },
	{ "CCDSCAN", INTEGER, AT(slow_scan), "slow scan: divider of the pixel clock", .low = 1 },
	{ "CCDRANGE", INTEGER, AT(range_volts), "[V] range of the converter", .low = 1 },
	{ "CCDOFFS", INTEGER, AT(offset), "offset code of the front end", .low = INT16_MIN },
	{ "CCDEXP2", REAL, AT(last_exposure), "[s] exposure of the late second field",
	  .low = 1 / 1e9 },
	{ "CCDTILE", TILE, AT(tile), "filters", .flags = RAW, .fact = FACT_TILE },
	{ "CCDFIELD", FIELD, AT(field), .comment = "field order" },
	{ "CCDASPY", INTEGER, AT(aspect_y), "relative height of a pixel", .low = 1,
	  .fact = FACT_ASPECT },
	{ "CCDASPX", INTEGER, AT(aspect_x), "relative width of a pixel", .low = 1,
	  .fact = FACT_ASPECT },
	{ "CCDWHITR", REAL, AT(white.red), "R/G of a white subject", .low = WHITE_MIN },
	{ "CCDWHITB", REAL, AT(white.blue), "B/G of a white subject", .low = WHITE_MIN },
	{ "CCDMATR", ROW, AT(matrix.at[ROW_R]), .comment = "sRGB to red" },
	{ "CCDMATG", ROW, AT(matrix.at[ROW_G]), .comment = "sRGB to green" },
	{ "CCDMATB", ROW, AT(matrix.at[ROW_B]), .comment = "sRGB to blue" },
	{ "CCDMATCY", ROW, AT(matrix.at[ROW_CY]), .comment = "sRGB to cyan" },
	{ "CCDMATMG", ROW, AT(matrix.at[ROW_MG]), .comment = "sRGB to magenta" },
	{ "CCDMATYE", ROW, AT(matrix.at[ROW_YE]), .comment = "sRGB to yellow" },
	{ "CCDFLIP", INTEGER, AT(flip), "mirror pictures: 1 left-right, 2 top-bottom", .low = 1,
	  .high = 3, .flags = RAW },
	{ "CCDSEQ", INTEGER, AT(sequence), .comment = "frame number in the stream" },
	{ "CCDFLAGS", INTEGER, AT(flags), .comment = "CCDCAP_META_* bits" },
	{ "CCDDARK", INTEGER, AT(dark_subtracted), .comment = "1 if a dark frame was subtracted" },
	{ "CCDFLAT", INTEGER, AT(flat_divided), "1 if divided by a flat frame", .low = 1 },
	{ "CCDFROM", INTEGER, AT(made_from), "made from: 1 a bare dump, 2 other files", .low = 1 },
	/* FITS needs neither, since it holds counts. */
	{ "CCDHALF", INTEGER, AT(stored.halvings), "times that the counts were halved", .low = 1,
	  .high = 2 * FLT_MAX_EXP },
	{ "CCDLIFT", REAL, AT(stored.lift), "[adu] added before that", .low = 1 / 1e9,
	  .high = FLT_MAX },
};

static const struct keyword *find_keyword(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (!strcmp(key, keywords[i].key))
			return &keywords[i];
	return NULL;
}

enum keyword_owner keyword_owner(const char *key)
{
	const struct keyword *keyword = find_keyword(key);

	return !keyword ? KEY_UNKNOWN : keyword->flags & COMMON ? KEY_COMMON : KEY_OURS;
}

bool keyword_get(const struct frame *frame, size_t index, struct keyword_value *entry)
{
	const struct keyword *keyword;
	const void *member;

	if (index >= ARRAY_SIZE(keywords))
		return false;
	keyword = &keywords[index];
	member = (const char *)frame + keyword->offset;
	*entry = (struct keyword_value){
		.key = keyword->key,
		.comment = keyword->comment,
		.is_text = keyword->type >= TEXT,
		.raw_only = keyword->flags & RAW,
	};
	if (frame->unknown & keyword->fact)
		return true;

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
	case ROW:
		matrix_row_format(member, entry->value, sizeof(entry->value));
		break;
	case TYPE:
		copy_text(entry->value, sizeof(entry->value), frame_type_name(frame->type));
		break;
	}
	return true;
}

static int set_member(const struct keyword *keyword, void *member, const char *value)
{
	double high = keyword->high ?: INT_MAX;
	int number;

	switch (keyword->type) {
	case VERSION:
		if (parse_whole(value, 1, INT_MAX, &number))
			return -1;
		if (number > RECORD_VERSION)
			return fail("version %d needs a newer ccdcap", number);
		return 0;
	case INTEGER:
		/* Zero is what a frame holds in place of such a keyword. */
		return parse_whole(value, keyword->low == 1 ? 0 : keyword->low, high, member);
	case REAL:
		return parse_double(value, keyword->low, high, member);
	case TEXT:
		copy_text(member, FRAME_TEXT_SIZE, value);
		return 0;
	case TILE:
		return tile_parse(value, member);
	case ROW:
		return matrix_row_parse(value, member);
	case FIELD:
	case TYPE:
		number = keyword->type == FIELD ? field_parse(value) : frame_type_parse(value);
		if (number < 0)
			return -1;
		*(int *)member = number;
	}
	return 0;
}

int keyword_set(struct frame *frame, const char *key, const char *value)
{
	const struct keyword *keyword = find_keyword(key);

	if (!keyword)
		return 0;
	if (set_member(keyword, (char *)frame + keyword->offset, value))
		return fail("%s: %s", key, failure());
	frame->unknown &= ~keyword->fact;
	return 0;
}

void keywords_format(const struct frame *frame, char text[KEYWORDS_TEXT_SIZE])
{
	const char *cards = frame->cards;
	struct keyword_value entry;
	char card[CARD_SIZE];
	size_t length = 0;

	for (size_t i = 0; keyword_get(frame, i, &entry); i++)
		if (*entry.value)
			length += snprintf(text + length, KEYWORDS_TEXT_SIZE - length, "%s=%s\n",
					   entry.key, entry.value);
	while (length + sizeof(CARD_KEY "=\n") + CARD_SIZE < KEYWORDS_TEXT_SIZE &&
	       cards_next(&cards, card))
		length += snprintf(text + length, KEYWORDS_TEXT_SIZE - length, CARD_KEY "=%s\n",
				   card);
}

int keywords_parse(char *text, struct frame *frame)
{
	if (strncmp(text, RECORD_VERSION_KEY "=", sizeof(RECORD_VERSION_KEY)))
		return fail("its description is damaged");

	for (char *line; (line = strsep(&text, "\n"));) {
		const char *key = strsep(&line, "=");

		if (line && (strcmp(key, CARD_KEY) ? keyword_set(frame, key, line) :
						     cards_add(&frame->cards, line)))
			return -1;
	}
	return 0;
}
