// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/files.h"

/* A hidden file beside its target, renamed once it is whole */
struct draft {
	char target[PATH_MAX];
	char path[PATH_MAX + 32];
	FILE *file;
};

struct contents {
	int type;
	enum file_layout layout;
	struct frame frame;
	struct look look;
};

int file_type_by_name(const char *path)
{
	static const struct {
		const char *extension;
		enum file_type type;
	} types[] = {
		{ ".png", FILE_PNG }, { ".jpg", FILE_JPEG }, { ".jpeg", FILE_JPEG },
		{ ".tif", FILE_TIFF }, { ".tiff", FILE_TIFF }, { ".dng", FILE_DNG },
		{ ".fits", FILE_FITS }, { ".fit", FILE_FITS }, { ".fts", FILE_FITS },
	};
	const char *extension = strrchr(path, '.');

	for (size_t i = 0; extension && i < ARRAY_SIZE(types); i++)
		if (!strcasecmp(extension, types[i].extension))
			return types[i].type;
	return fail("%s: the name must end in .png, .jpg, .tif, .dng or .fits", path);
}

int file_type_by_content(const char *path)
{
	char start[9] = "";
	struct stat status;
	gzFile file;
	bool plain;

	if (stat(path, &status))
		return fail_errno(path);
	/* Looking into a pipe would use up its data. */
	if (!S_ISREG(status.st_mode))
		return fail("%s: not a regular file", path);
	file = gzopen(path, "rbe");
	if (!file)
		return fail_errno(path);
	if (gzread(file, start, sizeof(start)) != sizeof(start))
		start[0] = '\0';
	plain = gzdirect(file);
	gzclose(file);

	if (plain && (!memcmp(start, "II*\0", 4) || !memcmp(start, "MM\0*", 4)))
		return FILE_DNG;
	if (!memcmp(start, "SIMPLE  =", 9))
		return FILE_FITS;
	return fail("%s: not a DNG or FITS file (a bare dump needs --format-from)", path);
}

static mode_t new_file_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

static int draft_open(struct draft *draft, const char *path)
{
	mode_t mode = new_file_mode();
	struct stat status;
	const char *slash;
	int fd;

	/* Write through a symbolic link rather than over it. */
	if (!realpath(path, draft->target))
		copy_text(draft->target, sizeof(draft->target), path);
	if (!stat(path, &status)) {
		if (!S_ISREG(status.st_mode))
			return fail("%s: not a regular file", path);
		if (access(path, W_OK))
			return fail_errno(path);
		mode = status.st_mode & 0777;
	} else if (errno != ENOENT) {
		return fail_errno(path);
	}

	slash = strrchr(draft->target, '/');
	snprintf(draft->path, sizeof(draft->path), "%.*s.ccdcap-XXXXXX",
		 slash ? (int)(slash + 1 - draft->target) : 0, draft->target);
	fd = mkstemp(draft->path);
	if (fd < 0)
		return fail_errno(path);
	/* This fails on FAT, which has no modes to keep. */
	fchmod(fd, mode);

	draft->file = fdopen(fd, "w+b");
	if (!draft->file) {
		fail_errno(path);
		close(fd);
		unlink(draft->path);
		return -1;
	}
	return 0;
}

static void draft_discard(struct draft *draft)
{
	fclose(draft->file);
	unlink(draft->path);
}

static int draft_commit(struct draft *draft, const char *path)
{
	if (fflush(draft->file) || ferror(draft->file) || fsync(fileno(draft->file)) ||
	    caught_signal() || rename(draft->path, draft->target)) {
		fail_errno(path);
		draft_discard(draft);
		return -1;
	}
	fclose(draft->file);
	return 0;
}

FILE *file_scratch(const char *path)
{
	struct draft draft;

	if (draft_open(&draft, path))
		return NULL;
	unlink(draft.path);
	return draft.file;
}

int file_check_writable(const char *path)
{
	FILE *file = file_scratch(path);

	if (!file)
		return -1;
	fclose(file);
	return 0;
}

bool file_is_linear(enum file_type type, enum file_layout layout)
{
	return type == FILE_TIFF || (type == FILE_FITS && layout == LAYOUT_RGB);
}

int file_write(const char *path, int (*write)(FILE *file, const void *context),
	       const void *context)
{
	struct draft draft;

	if (draft_open(&draft, path))
		return -1;
	if (write(draft.file, context)) {
		draft_discard(&draft);
		return fail_if_interrupted() ?: fail("%s: %s", path, failure());
	}
	return draft_commit(&draft, path);
}

static int write_frame(FILE *file, const void *context)
{
	const struct contents *c = context;

	switch (c->type) {
	case FILE_PNG:
		return save_png(file, &c->frame, &c->look);
	case FILE_JPEG:
		return save_jpeg(file, &c->frame, &c->look);
	case FILE_TIFF:
		return save_tiff(file, &c->frame, &c->look);
	case FILE_DNG:
		return save_dng(file, &c->frame, &c->look, c->layout);
	default:
		return c->layout == LAYOUT_RGB ? save_fits_rgb(file, &c->frame, &c->look) :
						 save_fits(file, &c->frame);
	}
}

int file_save_as(const char *path, const struct frame *frame, struct look look,
		 enum file_layout layout)
{
	struct contents contents = { file_type_by_name(path), layout, *frame, look };

	if (contents.type < 0)
		return -1;
	if (frame->rgb && (contents.type == FILE_DNG ||
			   (contents.type == FILE_FITS && layout != LAYOUT_RGB)))
		return fail("%s: the input is in colour already, so it has no raw samples", path);
	if (file_is_linear(contents.type, layout) && !look.brightness)
		contents.look.brightness = 1;
	/* FITS holds any tile, also one that cannot be developed. */
	if ((contents.type != FILE_FITS || layout == LAYOUT_RGB) &&
	    meter_look(frame, &contents.look))
		return -1;
	contents.frame.white = contents.look.white;
	contents.frame.matrix = contents.look.matrix;
	contents.frame.flip = look.flip;
	return file_write(path, write_frame, &contents);
}

int file_load_with(const char *path, const struct hints *hints, struct frame *frame)
{
	int type = file_type_by_content(path);

	*frame = FRAME_INIT;
	frame->unknown = ALL_FACTS;
	if (type < 0)
		return -1;
	if (type == FILE_DNG ? load_dng(path, hints, frame) : load_fits(path, hints, frame)) {
		frame_free(frame);
		return fail_if_interrupted() ?: fail("%s: %s", path, failure());
	}
	/* A file may have this flag and no type. */
	if (!frame->type && frame->flags & CCDCAP_META_DARK)
		frame->type = FRAME_DARK;
	return 0;
}

int file_load(const char *path, struct frame *frame)
{
	return file_load_with(path, &(struct hints){ 0 }, frame);
}
