/* SPDX-License-Identifier: GPL-2.0 */
/* The objects behind the video and metadata nodes. Receivers never see them. */
#ifndef CCDCAP_H
#define CCDCAP_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>

#include "ccdcap-compat.h"
#include "ccdcap-receiver.h"
#include "ccdcap-source.h"

/* One being filled, one being read, and one to cover the change */
#define CCDCAP_READ_BUFFERS	3

/**
 * struct ccdcap_node - a video device and its queue
 * @vdev: the device
 * @pad: its sink pad
 * @queue: its buffers
 * @lock: serialises its file operations
 */
struct ccdcap_node {
	struct video_device vdev;
	struct media_pad pad;
	struct vb2_queue queue;
	struct mutex lock; /* taken before any other */
};

/**
 * struct ccdcap_source - the bound sensor, and what never changes about it
 * @sd: its sub-device
 * @ops: what it does beyond V4L2
 * @sample_bits: 12 or 16
 * @bayer: it has a Bayer filter, whatever binning makes of that
 * @clock_rate: of its timing core, in Hz
 * @cell: the size of a photosite
 * @has_offset: its front end has an offset
 */
struct ccdcap_source {
	struct v4l2_subdev *sd;
	const struct ccdcap_source_ops *ops;
	u32 sample_bits;
	bool bayer;
	u32 clock_rate;
	struct v4l2_area cell;
	bool has_offset;
};

/**
 * struct ccdcap_choice - what the last VIDIOC_S_FMT chose beyond the sensor's
 *	own format. It stands as far as the sensor's mode allows.
 * @format: the pixel format, or NULL for the mode's own
 * @row_alignment: in bytes
 * @any_field_order: the field was plain V4L2_FIELD_INTERLACED
 */
struct ccdcap_choice {
	const struct ccdcap_format *format;
	u32 row_alignment;
	bool any_field_order;
};

/**
 * struct ccdcap_stream - the life of a stream
 * @lock: serialises starting, stopping, restarting and system sleep
 * @on: between VIDIOC_STREAMON and VIDIOC_STREAMOFF
 * @running: the receiver and the sensor have been started
 * @asleep: the system is suspending
 * @restart: brings a broken stream back
 * @pipeline: the media pipeline
 * @frame: what the sensor sends; constant while buffers exist
 * @layout: how that goes into a buffer; likewise
 * @field: what the buffers say of their fields; likewise
 * @slow_scan: that control's value, which cannot change during a stream
 * @shutter_mode: likewise
 * @trigger_mode: likewise
 * @sequence_base: the sequence number of the receiver's frame 0
 * @next_sequence: one past the last one delivered
 * @lost: frames from there on that are still to be reported, in a buffer each
 * @attempts: restarts since the last good frame
 *
 * While the stream is on, the receiver's lock guards the last four.
 */
struct ccdcap_stream {
	struct mutex lock; /* taken before the sensor's */
	bool on;
	bool running;
	bool asleep;
	struct delayed_work restart;
	struct media_pipeline pipeline;
	struct ccdcap_frame frame;
	struct ccdcap_layout layout;
	u32 field;
	u32 slow_scan;
	u32 shutter_mode;
	u32 trigger_mode;
	u32 sequence_base;
	u32 next_sequence;
	u32 lost;
	unsigned int attempts;
};

/**
 * struct ccdcap_camera - a receiver together with a bound sensor
 * @ref: open nodes keep it alive after either driver is unbound
 * @v4l2: the V4L2 device
 * @rx: the receiver; not to be touched once the nodes are unregistered
 * @source: the sensor; likewise
 * @image: the node for pictures
 * @meta: the node for metadata
 * @debugfs: its folder there
 * @stream: the stream
 * @choice: the format; this and the next are under @image's lock
 * @layout_held: the sensor keeps its layout for the buffers
 * @thermometer: reads the temperature while @meta streams
 * @meta_buffers: empty ones; this and all below are under @rx's lock
 * @temperature: the last reading
 * @has_temperature: that reading succeeded
 */
struct ccdcap_camera {
	struct kref ref;
	struct v4l2_device *v4l2;
	struct ccdcap_receiver *rx;
	struct ccdcap_source source;
	struct ccdcap_node image;
	struct ccdcap_node meta;
	struct dentry *debugfs;
	struct ccdcap_stream stream;

	struct ccdcap_choice choice;
	bool layout_held;

	struct delayed_work thermometer;
	struct list_head meta_buffers;
	s32 temperature;
	bool has_temperature;
};

static inline struct ccdcap_buffer *to_ccdcap_buffer(struct vb2_buffer *vb)
{
	return container_of(to_vb2_v4l2_buffer(vb), struct ccdcap_buffer, vb);
}

static inline struct ccdcap_frame
ccdcap_get_frame(const struct ccdcap_camera *camera)
{
	return camera->source.ops->get_frame(camera->source.sd);
}

/* A control that the board has no use for reads as zero. */
static inline s32 ccdcap_get_control(const struct ccdcap_source *source, u32 id)
{
	struct v4l2_ctrl *ctrl = v4l2_ctrl_find(source->sd->ctrl_handler, id);

	return ctrl ? v4l2_ctrl_g_ctrl(ctrl) : 0;
}

/* ccdcap-media.c is on top. Each file calls only those listed after it. */

/* ccdcap-video.c */
int ccdcap_video_register(struct ccdcap_camera *camera);

/* ccdcap-queue.c */
extern const struct vb2_ops ccdcap_queue_ops;

/* ccdcap-stream.c */
void ccdcap_stream_init(struct ccdcap_camera *camera);
int ccdcap_stream_on(struct ccdcap_camera *camera);
void ccdcap_stream_off(struct ccdcap_camera *camera);
void ccdcap_stream_sleep(struct ccdcap_camera *camera, bool asleep);

/* ccdcap-deliver.c */
void ccdcap_deliver_report(struct ccdcap_receiver *rx,
			   const struct ccdcap_report *report);
void ccdcap_deliver_lost(struct ccdcap_camera *camera);
void ccdcap_deliver_break(struct ccdcap_camera *camera, u32 frame,
			  bool flagged);

/* ccdcap-format.c */
bool ccdcap_format_is_listed(const struct ccdcap_source *source,
			     enum ccdcap_mosaic mosaic);
void ccdcap_format_get_layout(struct ccdcap_camera *camera);
int ccdcap_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc);
int ccdcap_enum_framesizes(struct file *file, void *fh,
			   struct v4l2_frmsizeenum *size);
int ccdcap_enum_frameintervals(struct file *file, void *fh,
			       struct v4l2_frmivalenum *interval);
int ccdcap_g_fmt(struct file *file, void *fh, struct v4l2_format *f);
int ccdcap_try_fmt(struct file *file, void *fh, struct v4l2_format *f);
int ccdcap_s_fmt(struct file *file, void *fh, struct v4l2_format *f);
int ccdcap_g_pixelaspect(struct file *file, void *fh, int type,
			 struct v4l2_fract *aspect);

/* ccdcap-meta.c */
int ccdcap_meta_register(struct ccdcap_camera *camera);
void ccdcap_meta_deliver(struct ccdcap_camera *camera,
			 const struct ccdcap_report *report);

/* ccdcap-record.c */
void ccdcap_record_decode(const struct ccdcap_camera *camera,
			  const struct ccdcap_report *report,
			  struct ccdcap_metadata *meta);

/* ccdcap-node.c */
int ccdcap_node_register(struct ccdcap_camera *camera, struct ccdcap_node *node,
			 const char *name);
void ccdcap_node_unregister(struct ccdcap_node *node);
void ccdcap_node_put_camera(struct ccdcap_camera *camera);
void ccdcap_node_return_buffers(struct ccdcap_camera *camera,
				struct list_head *buffers,
				enum vb2_buffer_state state);
int ccdcap_open(struct file *file);
int ccdcap_release(struct file *file);
int ccdcap_querycap(struct file *file, void *fh, struct v4l2_capability *cap);
int ccdcap_enum_input(struct file *file, void *fh, struct v4l2_input *input);
int ccdcap_g_input(struct file *file, void *fh, unsigned int *index);
int ccdcap_s_input(struct file *file, void *fh, unsigned int index);

/* ccdcap-debug.c */
void ccdcap_debug_init(void);
void ccdcap_debug_exit(void);
void ccdcap_debug_add(struct ccdcap_camera *camera);
int ccdcap_log_status(struct file *file, void *fh);

#endif
