// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the image in a FITS file. cfitsio only ever sees the file in memory,
 * since it reads a syntax of its own into file names.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits.h"

/* The largest frame as doubles, and room for headers and tables */
#define MAX_FILE_SIZE	(FRAME_MAX_PIXELS * (sizeof(double) + 1))
#define FIRST_SIZE	(64 * FITS_BLOCK)
#define UNPACK_SECONDS	60
#define DAMAGED		"the FITS file is truncated or damaged"

int fail_fits(const char *what, int status)
{
	char reason[FLEN_STATUS];

	fits_get_errstatus(status, reason);
	fits_clear_errmsg();
	return fail("%s (%s)", what, reason);
}

static int read_stream(gzFile stream, struct fits_input *input)
{
	int count, reason;

	for (size_t room = FIRST_SIZE; ; room += room / 2) {
		char *grown = realloc(input->memory, room + FITS_BLOCK);

		if (!grown)
			return fail("out of memory");
		input->memory = grown;
		count = gzread(stream, grown + input->size, room - input->size);
		input->size += count > 0 ? count : 0;
		if (input->size > MAX_FILE_SIZE)
			return fail("it is larger than the limit of %zu MiB", MAX_FILE_SIZE >> 20);
		if (input->size < room)
			break;
	}
	gzerror(stream, &reason);
	if (reason == Z_ERRNO)
		return fail_errno("reading");
	return reason == Z_OK ? 0 : fail(DAMAGED);
}

/* Takes gzip or plain bytes from @fd, and closes it. */
static int read_bytes(int fd, struct fits_input *input)
{
	gzFile stream = gzdopen(fd, "rb");
	int error;

	if (!stream) {
		close(fd);
		return fail("out of memory");
	}
	error = read_stream(stream, input);
	gzclose(stream);
	return error;
}

static int check_shape(int dimensions, const LONGLONG axes[4])
{
	if (dimensions > 4 || (axes[2] != 1 && axes[2] != 3) || axes[3] != 1)
		return fail("it holds a cube of images, not one frame");
	return frame_check_size(axes[0], axes[1]);
}

/* Moves to the first image. @length is what the file had before it was padded. */
static int find_image(fitsfile *fits, size_t length)
{
	for (int hdu = 1; ; hdu++) {
		LONGLONG axes[4] = { 1, 1, 1, 1 }, header, data, end;
		int status = 0, type, dimensions = 0, bitpix;

		if (fits_movabs_hdu(fits, hdu, &type, &status) ||
		    fits_get_hduaddrll(fits, &header, &data, &end, &status) ||
		    (type == IMAGE_HDU &&
		     fits_get_img_paramll(fits, 4, &bitpix, &dimensions, axes, &status)))
			return fail_fits(DAMAGED, status);

		if (dimensions >= 2) {
			if (check_shape(dimensions, axes))
				return -1;
			if (!fits_is_compressed_image(fits, &status))
				end = data + axes[0] * axes[1] * axes[2] * (abs(bitpix) / 8);
			return end > (LONGLONG)length ? fail(DAMAGED) : 0;
		}
		if (end >= (LONGLONG)length)
			return fail("it holds no two-dimensional image, or is truncated");
	}
}

static int open_memory(struct fits_input *input)
{
	size_t length = input->size;
	int status = 0;

	/* Some programs leave out the padding of the last block. */
	input->size = (length + FITS_BLOCK - 1) / FITS_BLOCK * FITS_BLOCK;
	memset((char *)input->memory + length, 0, input->size - length);
	if (fits_open_memfile(&input->fits, "input", READONLY, &input->memory, &input->size, 0,
			      NULL, &status)) {
		input->fits = NULL;
		return fail_fits(DAMAGED, status);
	}
	return find_image(input->fits, length);
}

/* Writes a file of the primary header and the image, unpacked. */
static int write_unpacked(struct fits_input *input, FILE *to)
{
	int status = 0, data_sum = 0, whole_sum, hdu;
	LONGLONG header, data, end = 0;
	size_t size = FITS_BLOCK;
	void *memory = allocate(size);
	fitsfile *plain;

	if (!memory || open_memory(input))
		return -1;
	fits_verify_chksum(input->fits, &data_sum, &whole_sum, &status);
	if (data_sum < 0)
		return fail(DAMAGED " (its checksum is wrong)");
	if (fits_create_memfile(&plain, &memory, &size, FIRST_SIZE, realloc, &status))
		return fail("out of memory");

	if (fits_get_hdu_num(input->fits, &hdu) > 1) {
		fits_movabs_hdu(input->fits, 1, NULL, &status);
		fits_copy_hdu(input->fits, plain, 0, &status);
		fits_movabs_hdu(input->fits, hdu, NULL, &status);
	}
	if (fits_is_compressed_image(input->fits, &status))
		fits_img_decompress(input->fits, plain, &status);
	else
		fits_copy_hdu(input->fits, plain, 0, &status);
	fits_set_hdustruc(plain, &status);
	fits_get_hduaddrll(plain, &header, &data, &end, &status);
	fits_close_file(plain, &status);
	if (status)
		return fail_fits(DAMAGED, status);
	return fwrite(memory, end, 1, to) == 1 ? 0 : -1;
}

/* Sends the unpacked file and ends with 0, or sends a message and ends with 1. */
static void run_unpacker(struct fits_input *input, int fd)
{
	FILE *to = fdopen(fd, "wb");
	int error;

	setrlimit(RLIMIT_CPU, &(struct rlimit){ UNPACK_SECONDS, UNPACK_SECONDS });
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
	close(STDERR_FILENO);
	if (!to)
		_exit(2);
	error = write_unpacked(input, to);
	if (error)
		fputs(failure(), to);
	_exit(fclose(to) ? 2 : !!error);
}

/* cfitsio trusts what fpack wrote and crashes if that is damaged, so a child unpacks it. */
static int unpack(struct fits_input *input)
{
	int ends[2], status = 0, error;
	pid_t child;

	if (pipe2(ends, O_CLOEXEC))
		return fail_errno("unpacking");
	child = fork();
	if (!child) {
		close(ends[0]);
		run_unpacker(input, ends[1]);
	}
	close(ends[1]);
	if (child < 0) {
		close(ends[0]);
		return fail_errno("unpacking");
	}

	input->size = 0;
	error = read_bytes(ends[0], input);
	while (waitpid(child, &status, 0) < 0 && errno == EINTR)
		;
	if (error || !status)
		return error;
	if (WIFEXITED(status) && WEXITSTATUS(status) == 1 && input->size)
		return fail("%.*s", (int)input->size, (char *)input->memory);
	return fail(DAMAGED);
}

static bool is_packed(const struct fits_input *input)
{
	for (size_t at = 0; at + FLEN_KEYWORD < input->size; at += FLEN_CARD - 1)
		if (!strncasecmp((char *)input->memory + at, "ZIMAGE", strlen("ZIMAGE")))
			return true;
	return false;
}

int fits_input_open(struct fits_input *input, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	*input = (struct fits_input){ 0 };
	if (fd < 0)
		return fail("%s", strerror(errno));
	if (read_bytes(fd, input) || (is_packed(input) && unpack(input)) || open_memory(input)) {
		fits_input_close(input);
		return -1;
	}
	return 0;
}

void fits_input_close(struct fits_input *input)
{
	int status = 0;

	if (input->fits)
		fits_close_file(input->fits, &status);
	free(input->memory);
}
