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

void ccdcap_debug_add(struct ccdcap_camera *camera)
{
	unsigned int i;

	camera->debugfs = debugfs_create_dir(video_device_node_name(&camera->image.vdev),
					     ccdcap_debugfs);
	for (i = 0; i < CCDCAP_COUNTERS; i++)
		debugfs_create_u32(ccdcap_counter_names[i], 0444, camera->debugfs,
				   &camera->counters[i]);
}

int ccdcap_log_status(struct file *file, void *fh)
{
	struct ccdcap_camera *camera = video_drvdata(file);
	unsigned int i;

	for (i = 0; i < CCDCAP_COUNTERS; i++)
		dev_info(camera->capture->dev, "%s: %u\n", ccdcap_counter_names[i],
			 READ_ONCE(camera->counters[i]));

	return v4l2_subdev_call(camera->sensor, core, log_status);
}
