// SPDX-License-Identifier: GPL-2.0
/* ccdcap tune: finds what the device tree must say of a new board and its sensor. */
#include <sys/ioctl.h>

#include "base/error.h"
#include "camera/claim.h"
#include "command.h"
#include "formats/files.h"
#include "guard.h"
#include "procedures.h"
#include "tune.h"

enum { DEVICE, OUTPUT, KEEP, NO_PHASES, FORCE };

static const struct flag flags[] = {
	[DEVICE] = DEVICE_FLAG,
	[OUTPUT] = { "output", 'o', "FILE", "also write the result as a device-tree fragment" },
	[KEEP] = { "keep", 0, NULL, "use the new pixel edges until the driver is unloaded" },
	[NO_PHASES] = { "no-phases", 0, NULL, "leave the pixel edges, and find only the rest" },
	[FORCE] = FORCE_FLAG,
	{ 0 }
};

/* Plain settings, but for the gain: the best phases depend on which noise is the larger. */
static int prepare(const struct camera *camera)
{
	struct rig rig = { .camera = camera };
	int64_t gain;

	return camera_get(camera, V4L2_CID_ANALOGUE_GAIN, &gain) ?: rig_prepare(&rig) ?:
	       camera_set(camera, V4L2_CID_ANALOGUE_GAIN, gain);
}

static int tune(const struct camera *camera, struct edges edges, bool phases,
		struct overrides *overrides)
{
	struct override *pixel_edges = &overrides->of[PIXEL_EDGES];
	bool readable;

	if (prepare(camera) || overrides_init(overrides, camera))
		return -1;
	/* A frame shows only how far off the driver is, and not what it takes for right. */
	readable = !overrides_read(overrides, camera);
	if (!readable)
		overrides_doubt_from(overrides, FIRST_COLUMN, failure());

	if (phases && tune_phases(camera, &edges, pixel_edges))
		return -1;
	/* Other edges may move the picture, so the first column is right only with these. */
	for (int i = 0; i < 2 * PINS; i++)
		pixel_edges->cells[i] = edges.of[i / 2][i % 2];
	pixel_edges->given = true;
	return readable ? tune_layout(camera, overrides) : 0;
}

static int report(const struct overrides *overrides, const char *path)
{
	overrides_print(stdout, overrides, "");
	fflush(stdout);
	overrides_warn_of_doubts(overrides);
	return path ? file_write(path, overrides_write_fragment, overrides) : 0;
}

static enum exit_status run(const struct arguments *arguments)
{
	const char *path = arguments->values[OUTPUT];
	struct overrides overrides;
	struct edges first;
	struct claim claim;
	int error;

	if (path && !*path) {
		fail("--output: give the name of a file");
		return STATUS_USAGE;
	}
	if (path && guard_output(arguments, path))
		return STATUS_USAGE;
	if ((path && file_check_writable(path)) || camera_claim(&claim, arguments->values[DEVICE]))
		return STATUS_FAILED;
	if (transfer_edges(&claim.camera, VIDIOC_G_EXT_CTRLS, &first)) {
		error = fail("the driver is too old to move its phases");
	} else {
		error = tune(&claim.camera, first, !arguments->values[NO_PHASES], &overrides) ?:
			report(&overrides, path);
		if (error || !arguments->values[KEEP])
			transfer_edges(&claim.camera, VIDIOC_S_EXT_CTRLS, &first);
	}
	camera_release(&claim);
	return error ? STATUS_FAILED : STATUS_OK;
}

COMMAND(tune) = {
	.name = "tune",
	.synopsis = "[OPTION]...",
	.summary = "Find a new board's sampling phases, first pixel and colours",
	.details = "Give the whole sensor an even, steady white from a warm lamp, best without\n"
		   "a lens. The result is printed as lines for the timing core's node in the\n"
		   "device tree, &timing0. Comments say what could not be told.",
	.flags = flags,
	.run = run,
};
