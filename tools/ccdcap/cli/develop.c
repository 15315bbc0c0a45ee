// SPDX-License-Identifier: GPL-2.0
/* ccdcap develop: from a raw file to a picture, or to another raw format. */
#include <limits.h>

#include "command.h"
#include "dump.h"
#include "files.h"
#include "look.h"
#include "parse.h"

/* The flags that describe a dump have the numbers of enum dump_fact, after FACTS. */
enum { OUTPUT, DARK, FORMAT_FROM, FRAME, FACTS };

static const struct flag flags[] = {
	[OUTPUT] = OUTPUT_FLAG,
	[DARK] = DARK_FLAG,
	[FORMAT_FROM] = { "format-from", 0, "FILE", "a dump's format, as v4l2-ctl printed it" },
	[FRAME] = { "frame", 0, "N", "which frame of a dump (default: 0)" },
	[FACTS + DUMP_SENSOR] = { "sensor", 0, "NAME", "a dump's sensor, for the header" },
	[FACTS + DUMP_SIZE] = { "size", 0, "WxH", "a dump's width and height" },
	[FACTS + DUMP_PIXEL_FORMAT] = { "pixel-format", 0, "FOURCC", "CMYS, CMYG, RG16, Y16, ..." },
	[FACTS + DUMP_FIELD] = { "field", 0, "FIELD", "top or bottom, for a single field" },
	[FACTS + DUMP_STRIDE] = { "stride", 0, "BYTES", "bytes per line, if rows are padded" },
	[FACTS + DUMP_PIXEL_ASPECT] = { "pixel-aspect", 0, "Y/X", "pixel height over width" },
	[FACTS + DUMP_TILE] = { "tile", 0, "TILE", "the filters, as 'ccdcap info' prints them" },
	[FACTS + DUMP_BLACK] = { "black", 0, "LEVEL", "the sample value of black" },
	LOOK_FLAGS,
	{ 0 }
};

static int load_input(const struct arguments *arguments, int index, struct frame *frame)
{
	const char *const *values = arguments->values;
	const char *path = arguments->words[0];
	struct dump_format format = { 0 };
	const char *dump_flag = NULL;

	for (int i = FORMAT_FROM; i <= FACTS + DUMP_BLACK; i++) {
		if (values[i] && !dump_flag)
			dump_flag = flags[i].name;
		if (values[i] && i >= FACTS)
			copy_text(format.facts[i - FACTS], TILE_TEXT_SIZE, values[i]);
	}
	if (!dump_flag)
		return file_load(path, frame);

	if (file_type_by_content(path) >= 0)
		return fail("%s: --%s is for bare dumps, and this file has a header", path,
			    dump_flag);
	if (values[FORMAT_FROM] && dump_format_read(values[FORMAT_FROM], &format))
		return -1;
	return dump_load(path, &format, index, frame);
}

static int subtract_dark(const char *path, struct frame *frame)
{
	struct frame dark;
	int error;

	if (!path)
		return 0;
	error = file_load(path, &dark) ?: frame_subtract_dark(frame, &dark);
	frame_free(&dark);
	return error;
}

static enum exit_status run(const struct arguments *arguments)
{
	const char *const *values = arguments->values;
	int index = DUMP_WHOLE_FILE, error;
	struct look_request request;
	struct frame frame;
	struct look look;

	if (values[FRAME] && parse_int(values[FRAME], 0, INT_MAX, &index)) {
		fail_flag(arguments, FRAME);
		return STATUS_USAGE;
	}
	if (check_output(values[OUTPUT], arguments->words[0]) ||
	    check_output(values[OUTPUT], values[DARK]) ||
	    look_request_parse(arguments, &request))
		return STATUS_USAGE;
	if (load_input(arguments, index, &frame))
		return STATUS_FAILED;

	error = subtract_dark(values[DARK], &frame) ?:
		look_request_apply(&request, &frame, &look) ?:
		file_save(values[OUTPUT], &frame, look);
	if (!error)
		look_report(values[OUTPUT], &frame, &look);
	frame_free(&frame);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(develop) = {
	.name = "develop",
	.synopsis = "INPUT -o FILE [OPTION]...",
	.summary = "Turn a DNG, a FITS file or a bare dump into PNG, DNG or FITS",
	.flags = flags,
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
