// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files.h"

/* A hidden file beside its target, renamed once it is whole */
struct draft {
	char target[PATH_MAX];
	char path[PATH_MAX + 32];
	FILE *file;
};

int file_type_by_name(const char *path)
{
	static const struct {
		const char *extension;
		enum file_type type;
	} types[] = {
		{ ".png", FILE_PNG }, { ".dng", FILE_DNG },
		{ ".fits", FILE_FITS }, { ".fit", FILE_FITS }, { ".fts", FILE_FITS },
	};
	const char *extension = strrchr(path, '.');

	for (size_t i = 0; extension && i < ARRAY_SIZE(types); i++)
		if (!strcasecmp(extension, types[i].extension))
			return types[i].type;
	return fail("%s: the name must end in .png, .dng or .fits", path);
}

int file_type_by_content(const char *path)
{
	char start[9] = "";
	struct stat status;
	FILE *file;

	if (stat(path, &status))
		return fail_errno(path);
	/* Looking into a pipe would use up its data. */
	if (!S_ISREG(status.st_mode))
		return fail("%s: not a regular file", path);
	file = fopen(path, "rbe");
	if (!file)
		return fail_errno(path);
	if (fread(start, sizeof(start), 1, file) != 1)
		start[0] = '\0';
	fclose(file);

	if (!memcmp(start, "II*\0", 4) || !memcmp(start, "MM\0*", 4))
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
	if (fflush(draft->file) || fsync(fileno(draft->file)) || caught_signal() ||
	    rename(draft->path, draft->target)) {
		fail_errno(path);
		draft_discard(draft);
		return -1;
	}
	fclose(draft->file);
	return 0;
}

int file_check_writable(const char *path)
{
	struct draft draft;

	if (file_type_by_name(path) < 0 || draft_open(&draft, path))
		return -1;
	draft_discard(&draft);
	return 0;
}

int file_save(const char *path, const struct frame *frame, struct look look)
{
	int type = file_type_by_name(path), error;
	struct frame described = *frame;
	struct draft draft;

	if (type < 0)
		return -1;
	/* FITS holds any tile, also one that cannot be developed. */
	if (type != FILE_FITS && scene_complete_look(frame, &look))
		return -1;
	described.white = look.white;

	if (draft_open(&draft, path))
		return -1;
	if (type == FILE_PNG)
		error = save_png(draft.file, &described, &look);
	else if (type == FILE_DNG)
		error = save_dng(draft.file, &described, &look);
	else
		error = save_fits(draft.file, &described);
	if (error) {
		draft_discard(&draft);
		return fail_if_interrupted() ?: fail("%s: %s", path, failure());
	}
	return draft_commit(&draft, path);
}

int file_load(const char *path, struct frame *frame)
{
	int type = file_type_by_content(path);

	*frame = FRAME_INIT;
	if (type < 0)
		return -1;
	if (type == FILE_DNG ? load_dng(path, frame) : load_fits(path, frame)) {
		frame_free(frame);
		return fail("%s: %s", path, failure());
	}
	return 0;
}
