// SPDX-License-Identifier: GPL-2.0
/*
 * Unpacks a tile-compressed FITS image, as fpack makes them. cfitsio trusts such
 * a file and crashes if it is damaged, so a child does the work and sends floats.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits.h"

#define MAX_SECONDS	120
/* Bytes for each value: no packed table, and no decoder's buffers, need more. */
#define MAX_GROWTH	40
#define SPARE_BYTES	(16 << 20)
#define BAND_ROWS	64

enum outcome { UNPACKED, UNREADABLE, WRONG_CHECKSUM };

static double tile_length(const struct fits_input *input, int axis)
{
	char key[] = { 'Z', 'T', 'I', 'L', 'E', '1' + axis, '\0' };

	return fits_header_number(&input->header, key, axis ? 1 : input->axes[0]);
}

/* A tile may itself be a gzip stream that inflates to any size. */
static void limit_resources(double more_bytes)
{
	FILE *file = fopen("/proc/self/statm", "re");
	double pages;

	setrlimit(RLIMIT_CPU, &(struct rlimit){ MAX_SECONDS, MAX_SECONDS });
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
	if (file && fscanf(file, "%lf", &pages) == 1) {
		rlim_t size = pages * getpagesize() + more_bytes;

		setrlimit(RLIMIT_AS, &(struct rlimit){ size, size });
	}
}

/* Whole tiles at a time, so that each is decoded once */
static int send_values(fitsfile *fits, const struct fits_input *input, int band, FILE *to)
{
	const int *axes = input->axes;
	float *values = allocate((size_t)band * axes[0] * sizeof(*values)), undefined = NAN;
	int status = !values, any_undefined;

	for (int plane = 0; plane < axes[2] && !status; plane++) {
		for (int y = 0; y < axes[1] && !status; y += band) {
			int count = clamp_int(axes[1] - y, 1, band) * axes[0];

			if (!fits_read_img(fits, TFLOAT, 1 + (plane * axes[1] + y) * axes[0], count,
					   &undefined, values, &any_undefined, &status))
				status = fwrite(values, count * sizeof(*values), 1, to) != 1;
		}
	}
	return status;
}

/* cfitsio gets the table in memory, behind an empty primary array. */
static enum outcome unpack(struct fits_input *input, size_t table, double tile, FILE *to)
{
	size_t data = FITS_BLOCK + input->header.size;
	size_t size = data + (table + FITS_BLOCK - 1) / FITS_BLOCK * FITS_BLOCK;
	int rows = fmin(tile_length(input, 1), input->axes[1]);
	int band = (BAND_ROWS + rows - 1) / rows * rows, status = 0, data_sum = 0, whole_sum;
	void *memory = allocate(size + 1);
	fitsfile *fits;

	if (!memory || !to || fits_input_bytes(input, (char *)memory + data, table) ||
	    fits_input_finish(input))
		return UNREADABLE;
	sprintf(memory, "SIMPLE  = %20s%50sBITPIX  = %20d%50sNAXIS   = %20d%50s%-2640s", "T", "",
		8, "", 0, "", "END");
	memcpy((char *)memory + FITS_BLOCK, input->header.bytes, input->header.size);

	limit_resources(MAX_GROWTH * (tile + (double)band * input->axes[0]) + 4.0 * SPARE_BYTES +
			table);
	if (fits_open_memfile(&fits, "input", READONLY, &memory, &size, 0, NULL, &status) ||
	    fits_movabs_hdu(fits, 2, NULL, &status) ||
	    fits_verify_chksum(fits, &data_sum, &whole_sum, &status))
		return UNREADABLE;
	if (data_sum < 0)
		return WRONG_CHECKSUM;
	return send_values(fits, input, band, to) || fclose(to) ? UNREADABLE : UNPACKED;
}

static int start(struct fits_input *input)
{
	double values = (double)input->width * input->height * input->planes;
	double table = fits_data_size(&input->header), tile = 1;
	int ends[2];
	pid_t child;

	for (int axis = 0; axis < 3; axis++)
		tile *= tile_length(input, axis) >= 1 ? tile_length(input, axis) : NAN;
	if (!(tile <= fmax(values, FRAME_MAX_PIXELS)) ||
	    !(table <= fmin(MAX_GROWTH * values + SPARE_BYTES, SSIZE_MAX)))
		return fail(FITS_DAMAGED);

	if (pipe2(ends, O_CLOEXEC))
		return fail_errno("unpacking");
	input->unpacked = fdopen(ends[0], "rb");
	child = input->unpacked ? fork() : -1;
	if (!child) {
		close(ends[0]);
		close(STDERR_FILENO);
		_exit(unpack(input, table, tile, fdopen(ends[1], "wb")));
	}
	close(ends[1]);
	if (child < 0)
		return fail_errno("unpacking");
	input->unpacker = child;
	return 0;
}

/* Returns its wait status. Once it has closed the pipe, the signal does not change that. */
static int stop(struct fits_input *input)
{
	int status = 0;

	kill(input->unpacker, SIGKILL);
	while (waitpid(input->unpacker, &status, 0) < 0 && errno == EINTR)
		;
	input->unpacker = 0;
	return status;
}

int fits_unpack(struct fits_input *input, float *values, int count)
{
	if (!input->unpacker && start(input))
		return -1;
	if (fread(values, count * sizeof(*values), 1, input->unpacked) == 1)
		return fail_if_interrupted();
	if (stop(input) == W_EXITCODE(WRONG_CHECKSUM, 0))
		return fail(FITS_DAMAGED " (its checksum is wrong)");
	return fail(FITS_DAMAGED);
}

void fits_unpack_end(struct fits_input *input)
{
	if (input->unpacker)
		stop(input);
	if (input->unpacked)
		fclose(input->unpacked);
}
