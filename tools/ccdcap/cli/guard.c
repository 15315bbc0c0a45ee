// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "formats/files.h"
#include "guard.h"

#define UNLESS_FORCED	"; --force allows that"

/* What the file that is in the way holds */
enum holding {
	NO_RAW_FRAME,
	CONVERTED_DUMP,
	RAW_FRAME,
};

static bool is_file(const char *path, const struct stat *file)
{
	struct stat other;

	return path && !stat(path, &other) && other.st_dev == file->st_dev &&
	       other.st_ino == file->st_ino;
}

static bool is_input(const struct arguments *arguments, const struct stat *file)
{
	for (int i = 0; i < arguments->word_count; i++)
		if (is_file(arguments->words[i], file))
			return true;
	for (int i = 0; arguments->flags[i].name; i++) {
		const struct flag *flag = &arguments->flags[i];

		if (!strcmp(flag->argument ?: "", "FILE") && strcmp(flag->name, "output") &&
		    is_file(arguments->values[i], file))
			return true;
	}
	return false;
}

int guard_inputs(const struct arguments *arguments, const char *path)
{
	struct stat file;

	if (!flag_value(arguments, "force") && !stat(path, &file) && is_input(arguments, &file))
		return fail("%s: the output would replace an input" UNLESS_FORCED, path);
	return 0;
}

static enum holding holding_of(const char *path)
{
	const struct hints hints = { .header_only = true, .partial = true };
	const char *extension = strrchr(path, '.') ?: "";
	int type = file_type_by_content(path);
	struct frame frame;

	/* Dumps and videos can be told only by their names. */
	if (type < 0)
		return !strcasecmp(extension, ".raw") || !strcasecmp(extension, ".ser") ?
		       RAW_FRAME : NO_RAW_FRAME;
	/* What cannot be read may be another camera's, unless it is a picture. */
	if (file_load_with(path, &hints, &frame))
		return type == FILE_DNG && file_type_by_name(path) == FILE_TIFF ? NO_RAW_FRAME :
										  RAW_FRAME;
	frame_free(&frame);
	if (frame.combined > 1 || frame.dark_subtracted || frame.flat_divided ||
	    frame.made_from == MADE_FROM_FILE)
		return NO_RAW_FRAME;
	return frame.made_from == MADE_FROM_DUMP ? CONVERTED_DUMP : RAW_FRAME;
}

static bool holds_samples(const char *path, const struct frame *frame)
{
	const struct hints hints = { .black = "0", .partial = true };
	struct frame old;
	bool same;

	if (!frame || file_load_with(path, &hints, &old))
		return false;
	same = old.width == frame->width && old.height == frame->height;
	for (int y = 0; y < old.height && same; y++)
		same = !memcmp(frame_row(&old, y), frame_row(frame, y), old.stride);
	frame_free(&old);
	return same;
}

int guard_raw_frame(const struct arguments *arguments, const char *path,
		    const struct frame *source, bool intact)
{
	struct stat file;

	if (flag_value(arguments, "force") || stat(path, &file) || !S_ISREG(file.st_mode))
		return 0;
	switch (holding_of(path)) {
	case NO_RAW_FRAME:
		return 0;
	case CONVERTED_DUMP:
		/* It is this command's own output, but may have outlived its dump. */
		if (intact || holds_samples(path, source))
			return 0;
		break;
	case RAW_FRAME:
		if (intact && holds_samples(path, source))
			return 0;
	}
	return fail("%s: the output would replace a raw frame" UNLESS_FORCED, path);
}

int guard_output(const struct arguments *arguments, const char *path)
{
	return guard_inputs(arguments, path) ?: guard_raw_frame(arguments, path, NULL, false);
}
