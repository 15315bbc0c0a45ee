// SPDX-License-Identifier: GPL-2.0
/* What happened: counters in debugfs and the kernel log, and tracepoints */
#include <linux/debugfs.h>

#include "ccdcap.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static const char * const ccdcap_counter_names[CCDCAP_COUNTERS] = {
	[CCDCAP_BUFFERS] = "buffers",
	[CCDCAP_DROPPED] = "dropped_frames",
	[CCDCAP_OVERFLOWS] = "overflows",
	[CCDCAP_SHORT] = "short_frames",
	[CCDCAP_LONG] = "long_frames",
	[CCDCAP_BUS_ERRORS] = "bus_errors",
	[CCDCAP_BAD_RECORDS] = "bad_records",
	[CCDCAP_INTERRUPTS] = "interrupts",
	[CCDCAP_SPURIOUS] = "spurious_interrupts",
	[CCDCAP_MISSED_INTERRUPTS] = "missed_interrupts",
	[CCDCAP_REPEATED_BLOCKS] = "repeated_blocks",
	[CCDCAP_RESTARTS] = "restarts",
	[CCDCAP_FAILURES] = "failed_streams",
};

static struct dentry *ccdcap_debugfs;

void ccdcap_debug_init(void)
{
	ccdcap_debugfs = debugfs_create_dir("ccdcap", NULL);
}

void ccdcap_debug_exit(void)
{
	debugfs_remove(ccdcap_debugfs);
}

/**
 * ccdcap_debug_add() - show a camera's counters in debugfs
 * @camera: the camera, with its image node registered
 */
void ccdcap_debug_add(struct ccdcap_camera *camera)
{
	const char *name = video_device_node_name(&camera->image.vdev);
	unsigned int i;

	camera->debugfs = debugfs_create_dir(name, ccdcap_debugfs);
	for (i = 0; i < CCDCAP_COUNTERS; i++)
		debugfs_create_u32(ccdcap_counter_names[i], 0444,
				   camera->debugfs, &camera->rx->counters[i]);
}

int ccdcap_log_status(struct file *file, void *fh)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	unsigned int i;

	for (i = 0; i < CCDCAP_COUNTERS; i++)
		dev_info(camera->rx->dev, "%s: %u\n", ccdcap_counter_names[i],
			 READ_ONCE(camera->rx->counters[i]));

	return v4l2_subdev_call(camera->source.sd, core, log_status);
}
