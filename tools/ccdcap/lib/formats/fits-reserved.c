// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits-reserved.h"
#include "formats/fits.h"
#include "formats/keywords.h"

/* Patterns for fnmatch(). A letter at the end names a second system of coordinates. */
#define AXIS		"[12]?([A-Z])"
#define AXIS_NUMBERS	"CRPIX|CRVAL|CROTA|CDELT|CRDER|CSYER"
#define AXIS_TEXTS	"CTYPE|CUNIT|CNAME"

enum kind {
	ANY, REMARK, TEXT, DATE, WHOLE, REAL, NOT_ZERO, NOT_NEGATIVE,
	OF_SAMPLES, NOT_FOR_IMAGES, NO_SUCH_AXIS,
};

/* The first rule that matches holds. */
static const struct rule {
	const char *keys;
	enum kind kind;
	const char *choices;
} rules[] = {
	{ "@(SIMPLE|BITPIX|NAXIS*|EXTEND|XTENSION|PCOUNT|GCOUNT|GROUPS|END)", .kind = OF_SAMPLES },
	{ "@(BZERO|BSCALE|BLANK|CONTINUE|CHECKSUM|DATASUM|ZIMAGE)", .kind = OF_SAMPLES },
	{ "@(ROWORDER|BAYERPAT|[XY]BAYROFF|" FITS_FULL_SCALE_KEY "|" FITS_PEAK_KEY ")",
	  .kind = OF_SAMPLES },
	{ "@(TFIELDS|THEAP|BLOCKED|INHERIT|HIERARCH)", .kind = NOT_FOR_IMAGES },
	{ "T@(BCOL|FORM|SCAL|ZERO|NULL|TYPE|UNIT|DISP|DIM)[0-9]*", .kind = NOT_FOR_IMAGES },
	{ "@(TC@(TYP|UNI|RVL|DLT|RPX|ROT)|P@(TYPE|SCAL|ZERO))[0-9]*", .kind = NOT_FOR_IMAGES },
	{ "@(COMMENT|HISTORY)", .kind = REMARK },
	{ "@(OBJECT|OBSERVER|TELESCOP|INSTRUME|FILTER|AUTHOR|ORIGIN)", .kind = TEXT },
	{ "@(CREATOR|REFERENC|BUNIT|EXTNAME)", .kind = TEXT },
	{ "DATE*", .kind = DATE },
	{ "@(EXTVER|EXTLEVEL)", .kind = WHOLE },
	{ "@(DATAMAX|DATAMIN|EQUINOX|MJD-OBS|MJD-AVG|OBSGEO-[XYZ]|RESTFREQ)", .kind = REAL },
	{ "@(RESTFRQ|RESTWAV|VELOSYS|ZSOURCE|VELANGL|LONPOLE|LATPOLE)*", .kind = REAL },
	{ "@(RADESYS*|RADECSYS)", TEXT, "ICRS|FK5|FK4|FK4-NO-E|GAPPT" },
	{ "@(SPECSYS|SSYSOBS|SSYSSRC)*", TEXT,
	  "TOPOCENT|GEOCENTR|BARYCENT|HELIOCEN|LSRK|LSRD|GALACTOC|LOCALGRP|CMBDIPOL|SOURCE" },
	{ "WCSAXES", WHOLE, "2" },
	{ "CDELT" AXIS, .kind = NOT_ZERO },
	{ "@(CRDER|CSYER)" AXIS, .kind = NOT_NEGATIVE },
	{ "@(" AXIS_NUMBERS "|PC[12]_|CD[12]_)" AXIS, .kind = REAL },
	{ "PV[12]_+([0-9])?([A-Z])", .kind = REAL },
	{ "@(@(" AXIS_TEXTS ")[12]|PS[12]_+([0-9]))?([A-Z])", .kind = TEXT },
	{ "@(" AXIS_NUMBERS "|" AXIS_TEXTS "|PV|PS)[0-9]*", .kind = NO_SUCH_AXIS },
	{ "@(WCSAXES?|@(PC|CD)[0-9]*_*)", .kind = NO_SUCH_AXIS },
	{ "*", .kind = ANY },
};

static bool matches(const char *pattern, const char *text)
{
	return !fnmatch(pattern, text, FNM_EXTMATCH);
}

static bool is_of_axes(const char *card)
{
	return matches("@(WCSAXES|@(" AXIS_NUMBERS "|" AXIS_TEXTS ")[0-9])*", card) ||
	       matches("@(PC|CD|PV|PS)+([0-9])_*", card);
}

bool card_maps_sky(const char *card)
{
	/* The SIP convention adds polynomials. */
	return is_of_axes(card) || matches("[AB]?(P)_@(ORDER|DMAX|+([0-9])_)*", card);
}

static bool has_card(const char *cards, const char *pattern)
{
	char card[CARD_SIZE];

	while (cards_next(&cards, card))
		if (matches(pattern, card))
			return true;
	return false;
}

/* NAN unless FITS can hold it as it was typed */
static double number_of(const char *value)
{
	char *end;
	double number = strtod(value, &end);

	if (end == value || *end || value[strspn(value, "+-.0123456789eE")] || !isfinite(number))
		return NAN;
	return number;
}

static bool is_date(char *value)
{
	int year = 0, month, day, hour, minute, status = 0;
	double seconds;

	fits_str2time(value, &year, &month, &day, &hour, &minute, &seconds, &status);
	fits_clear_errmsg();
	/* The old form, 31/12/05, is for the last century, which was hardly meant. */
	return !status && (!strchr(value, '/') || year > 1910);
}

static int check_value(const struct rule *rule, char *value)
{
	double number = number_of(value);
	char choices[2 * CARD_SIZE];

	snprintf(choices, sizeof(choices), "@(%s)", rule->choices ?: "*");
	if (!matches(choices, value))
		return fail("'%s' is not one of %s", value, rule->choices);
	if (rule->kind == DATE && !is_date(value))
		return fail("'%s' is not a date such as 2025-01-31 or 2025-01-31T22:30:00", value);
	if (rule->kind >= WHOLE && isnan(number))
		return fail("'%s' is not a number", value);
	if (rule->kind == WHOLE && strpbrk(value, ".eE"))
		return fail("'%s' is not a whole number", value);
	if ((rule->kind == NOT_ZERO && !number) || (rule->kind == NOT_NEGATIVE && number < 0))
		return fail("FITS does not allow the value %s", value);
	return 0;
}

/* Sky coordinates must name all of these for each axis, if only with the standard's defaults. */
static int complete_axes(char **cards)
{
	static const char *const keys[] = {
		"CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2", "CTYPE1", "CTYPE2",
	};

	if (has_card(*cards, "PC[12]_[12] *") && has_card(*cards, "@(CD[12]_[12]|CROTA2) *"))
		return fail("FITS allows PCi_j only without CDi_j and CROTA2");
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (!cards_find(*cards, keys[i]) &&
		    (i < 4 ? cards_set(cards, keys[i], "0.0", CARD_BARE) :
			     cards_set(cards, keys[i], " ", CARD_TEXT)))
			return -1;
	return 0;
}

static enum card_form form_of(const struct rule *rule, const char *value, bool quoted)
{
	if (rule->kind == REMARK)
		return CARD_REMARK;
	if (rule->kind == ANY)
		return !quoted && (!isnan(number_of(value)) || matches("[TF]", value)) ? CARD_BARE :
											 CARD_TEXT;
	return rule->kind >= WHOLE ? CARD_BARE : CARD_TEXT;
}

static int add_value(struct frame *frame, const char *key, char *value)
{
	const struct rule *rule = rules;
	size_t length = strlen(value);
	bool quoted;

	while (!matches(rule->keys, key))
		rule++;
	if (rule->kind == OF_SAMPLES || keyword_owner(key) == KEY_OURS)
		return fail("%s describes the samples, so ccdcap writes it itself", key);
	if (rule->kind == NOT_FOR_IMAGES)
		return fail("FITS does not allow %s in the header of such an image", key);
	if (rule->kind == NO_SUCH_AXIS)
		return fail("FITS keeps %s for an axis, and the image has axes 1 and 2", key);

	quoted = rule->kind != REMARK && length >= 2 && strchr("'\"", *value) &&
		 value[length - 1] == *value;
	if (quoted) {
		value[length - 1] = '\0';
		value++;
	}
	if (check_value(rule, value) ||
	    cards_set(&frame->cards, key, value, form_of(rule, value, quoted)))
		return fail("%s: %s", key, failure());
	if (is_of_axes(key))
		return complete_axes(&frame->cards);

	if (keyword_owner(key) == KEY_UNKNOWN || strlen(value) >= FRAME_TEXT_SIZE)
		return 0;
	cards_remove(frame->cards, key);
	return keyword_set(frame, key, value);
}

int user_keyword_add(struct frame *frame, const char *text)
{
	const char *equals = strchr(text, '=');
	char key[CARD_KEY_LENGTH + 1], value[2 * CARD_SIZE];
	size_t length = 0;

	for (; length < CARD_KEY_LENGTH && (isalnum((unsigned char)text[length]) ||
					    text[length] == '-' || text[length] == '_'); length++)
		key[length] = toupper(text[length]);
	key[length] = '\0';
	if (!length || equals != text + length + strspn(text + length, " "))
		return fail("'%s' is not KEY=VALUE with a key of up to 8 letters and digits", text);
	copy_text(value, sizeof(value), equals + 1 + strspn(equals + 1, " "));

	/* The standard has renamed this one. */
	return add_value(frame, strcmp(key, "EPOCH") ? key : "EQUINOX", value);
}
