// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/fits-cards.h"
#include "formats/keywords.h"
#include "output.h"

const struct flag header_flags[] = {
	{ "type", 0, "TYPE", "light, dark, flat or bias" },
	{ "header", 0, "KEY=VALUE", "add a keyword; may be repeated" },
	{ 0 }
};

const struct flag layout_flags[] = {
	{ "rgb", 0, NULL, "FITS or DNG in linear colour, not as a mosaic" },
	{ "mosaic", 0, NULL, "DNG as a CMYG mosaic, which only LibRaw reads" },
	{ 0 }
};

/* These say how to read the samples. A start stands for all its numbered forms. */
static const char *const reserved_keys[] = {
	"SIMPLE", "BITPIX", "NAXIS", "EXTEND", "XTENSION", "PCOUNT", "GCOUNT", "GROUPS", "END",
	"BZERO", "BSCALE", "BLANK", "CONTINUE", "CHECKSUM", "DATASUM", "ZIMAGE", "ROWORDER",
	"BAYERPAT", "XBAYROFF", "YBAYROFF",
};

static bool is_reserved(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(reserved_keys); i++) {
		size_t length = strlen(reserved_keys[i]);

		if (!strncmp(key, reserved_keys[i], length) &&
		    !key[length + strspn(key + length, "0123456789")])
			return true;
	}
	return keyword_owner(key) == KEY_OURS;
}

static int add_keyword(struct frame *frame, const char *text)
{
	const char *value = strchr(text, '=');
	char key[CARD_KEY_LENGTH + 1];
	size_t length = 0;

	for (; length < CARD_KEY_LENGTH && (isalnum((unsigned char)text[length]) ||
					    text[length] == '-' || text[length] == '_'); length++)
		key[length] = toupper(text[length]);
	key[length] = '\0';
	if (!length || value != text + length + strspn(text + length, " "))
		return fail("'%s' is not KEY=VALUE with a key of up to 8 letters and digits", text);
	value += 1 + strspn(value + 1, " ");

	if (is_reserved(key))
		return fail("%s describes the samples, so ccdcap writes it itself", key);
	if (cards_set(&frame->cards, key, value))
		return -1;
	if (keyword_owner(key) == KEY_UNKNOWN || strlen(value) >= FRAME_TEXT_SIZE)
		return 0;
	cards_remove(frame->cards, key);
	return keyword_set(frame, key, value);
}

static int describe(const struct output *output, struct frame *frame)
{
	const struct arguments *arguments = output->arguments;
	int header = flag_named(arguments, "header");

	if (output->type) {
		frame->type = output->type;
		cards_remove(frame->cards, "IMAGETYP");
	}
	for (int i = 0; i < arguments->use_count; i++)
		if (arguments->uses[i].flag == header &&
		    add_keyword(frame, arguments->uses[i].value))
			return fail_flag(arguments, header);
	return 0;
}

int output_parse(struct output *output, const struct arguments *arguments)
{
	static const char *const types[] = {
		[FRAME_LIGHT] = "light", [FRAME_DARK] = "dark",
		[FRAME_FLAT] = "flat", [FRAME_BIAS] = "bias",
	};
	bool rgb = flag_value(arguments, "rgb"), mosaic = flag_value(arguments, "mosaic");
	int type = flag_named(arguments, "type"), error;
	struct frame trial = FRAME_INIT;

	*output = (struct output){
		.arguments = arguments,
		.layout = rgb ? LAYOUT_RGB : mosaic ? LAYOUT_MOSAIC : LAYOUT_USUAL,
	};
	if (rgb && mosaic)
		return fail("give either --rgb or --mosaic");
	if (arguments->values[type])
		output->type = parse_choice(arguments->values[type], types, ARRAY_SIZE(types));
	if (output->type < 0)
		return fail_flag(arguments, type);

	/* A wrong keyword shows now, and not after a long exposure. */
	error = describe(output, &trial);
	frame_free(&trial);
	return error ?: look_request_parse(arguments, &output->request);
}

static bool is_file(const char *path, const struct stat *file)
{
	struct stat other;

	return path && !stat(path, &other) && other.st_dev == file->st_dev &&
	       other.st_ino == file->st_ino;
}

static bool is_input(const struct arguments *arguments, const char *path)
{
	static const char *const flags[] = { "dark", "bias", "flat", "like", "format-from" };
	struct stat file;

	if (stat(path, &file))
		return false;
	for (int i = 0; i < arguments->word_count; i++)
		if (is_file(arguments->words[i], &file))
			return true;
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		if (is_file(flag_value(arguments, flags[i]), &file))
			return true;
	return false;
}

int output_check(const struct output *output, const char *path)
{
	int type;

	if (!path)
		return fail("give the output file with -o");
	if (is_input(output->arguments, path))
		return fail("%s: the output would replace an input", path);
	type = file_type_by_name(path);
	if (type >= 0 && output->layout == LAYOUT_MOSAIC && type != FILE_DNG && type != FILE_FITS)
		return fail("%s: only DNG and FITS can hold a mosaic", path);
	return type < 0 ? -1 : 0;
}

static enum file_layout layout_for(const struct output *output, const struct frame *frame)
{
	return frame->rgb && !output->layout ? LAYOUT_RGB : output->layout;
}

int output_prepare(struct output *output, enum file_type type, struct frame *frame)
{
	bool linear = file_is_linear(type, layout_for(output, frame));
	struct look *look = &output->look;

	if (describe(output, frame))
		return -1;
	if (frame->rgb && (flag_value(output->arguments, "white-balance") ||
			   flag_value(output->arguments, "matrix")))
		return fail("the input is in colour already, so -w and --matrix come too late");
	if (linear || (type != FILE_FITS && type != FILE_DNG))
		frame_even_fields(frame);
	if (!output->settled) {
		if (look_request_apply(&output->request, frame, look))
			return -1;
		if (linear && !look->brightness)
			look->brightness = 1;
		if ((type != FILE_FITS || linear) && meter_look(frame, look))
			return -1;
		/* A series must not flicker, and a stack needs its frames alike. */
		output->settled = output->series || linear;
	}
	return 0;
}

int output_save(struct output *output, const char *path, struct frame *frame)
{
	if (output_prepare(output, file_type_by_name(path), frame) ||
	    file_save_as(path, frame, output->look, layout_for(output, frame)))
		return -1;
	if (!flag_value(output->arguments, "quiet") && !frame->rgb)
		look_report(path, frame, &output->look);
	return 0;
}
